using System.Runtime.CompilerServices;
using RenderFarm.Fractals.Lanes;

namespace RenderFarm.Fractals.Formulas;

/// <summary>A complex number in each lane.</summary>
[method: MethodImpl(Jit.Inline)]
internal readonly struct Wide<T>(T re, T im)
    where T : unmanaged, ILanes<T>
{
    public readonly T Re = re;
    public readonly T Im = im;
}
