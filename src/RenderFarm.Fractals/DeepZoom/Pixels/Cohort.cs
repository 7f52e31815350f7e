using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using RenderFarm.Fractals.DeepZoom.Orbits;
using RenderFarm.Fractals.Lanes;

namespace RenderFarm.Fractals.DeepZoom.Pixels;

/// <summary>
/// Pixels of one block that stand at the same point of one reference orbit. They share its index, one exponent and every
/// decision, so their own numbers are plain doubles in dense planes, at any depth, and no vector ever gathers.
/// </summary>
internal sealed unsafe class Cohort(int tangents) : IDisposable
{
    /// <summary>A block is this many samples square. Tiles are multiples of it.</summary>
    public const int Side = 16;

    public const int Capacity = Side * Side;

    /// <summary>The offset z from the reference, in units of 2^<see cref="Exponent"/>.</summary>
    public const int Re = 0, Im = Stride;

    /// <summary>The offset of c from the reference's.</summary>
    public const int DcRe = 2 * Stride, DcIm = 3 * Stride;

    /// <summary>The sample's place in its block.</summary>
    public const int Place = 4 * Stride;

    /// <summary>An earlier z, in units of 2^<see cref="SeenExponent"/>, by which to know a cycle.</summary>
    public const int SeenRe = 5 * Stride, SeenIm = 6 * Stride;

    /// <summary>Up to two derivatives of z along the map's axes, each a real and an imaginary plane in the units of z.</summary>
    public const int Slopes = PlainPlanes * Stride;

    /// <summary>From one plane to the next, with room for a widest vector beyond the last pixel.</summary>
    public const int Stride = Capacity + WidestVector;

    private const int PlainPlanes = 7;
    private const int WidestVector = 8;

    /// <summary>The first plane. Just past <see cref="Count"/>, z and dc are zero, so those lanes follow the reference idly.</summary>
    public double* Data { get; private set; } = Allocate(PlainPlanes + (2 * tangents) + 2);

    /// <summary>How many derivatives each pixel carries.</summary>
    public int Tangents => tangents;

    /// <summary>Two planes that stay zero, after those in use.</summary>
    public int Zeros { get; } = (PlainPlanes + (2 * tangents)) * Stride;

    public int Count { get; set; }

    public ReferenceOrbit Orbit { get; set; } = null!;

    /// <summary>Where on <see cref="Orbit"/> the pixels stand.</summary>
    public int Index { get; set; }

    /// <summary>How many steps they have taken in all.</summary>
    public int Iteration { get; set; }

    public long Exponent { get; set; }

    public long SeenExponent { get; set; }

    /// <summary>How often they have gone back to the start of an orbit.</summary>
    public int Restarts { get; set; }

    [MethodImpl(Jit.Inline)]
    public void Advance(int steps) => (Index, Iteration) = (Index + steps, Iteration + steps);

    /// <summary>Drops a pixel. The last one takes its lane.</summary>
    [MethodImpl(Jit.Inline)]
    public void Remove(int lane)
    {
        double* last = Data + --Count;
        double* hole = Data + lane;
        for (int plane = 0; plane < Zeros; plane += Stride)
        {
            hole[plane] = last[plane];
            last[plane] = 0;
        }
    }

    /// <summary>Hands over the pixels whose z has both parts below <paramref name="bound"/>, to an empty cohort.</summary>
    [MethodImpl(Jit.Hot)]
    public void MoveSmall(double bound, Cohort to)
    {
        (to.Orbit, to.Index, to.Iteration, to.Exponent) = (Orbit, Index, Iteration, Exponent);
        (to.SeenExponent, to.Restarts) = (SeenExponent, Restarts);
        for (int lane = Count - 1; lane >= 0; lane--)
        {
            if (Math.Abs(Data[Re + lane]) < bound && Math.Abs(Data[Im + lane]) < bound)
            {
                for (int plane = 0; plane < Zeros; plane += Stride)
                {
                    to.Data[plane + to.Count] = Data[plane + lane];
                }

                to.Count++;
                Remove(lane);
            }
        }

        to.ClearIdleLanes();
    }

    [MethodImpl(Jit.Hot)]
    public void ClearIdleLanes()
    {
        for (int plane = 0; plane < Zeros; plane += Stride)
        {
            Unsafe.InitBlockUnaligned(Data + plane + Count, 0, WidestVector * sizeof(double));
        }
    }

    public void Dispose()
    {
        NativeMemory.AlignedFree(Data);
        Data = null;
    }

    private static double* Allocate(int planes)
    {
        nuint bytes = (nuint)(planes * Stride * sizeof(double));
        void* memory = NativeMemory.AlignedAlloc(bytes, WidestVector * sizeof(double));
        NativeMemory.Clear(memory, bytes);
        return (double*)memory;
    }
}
