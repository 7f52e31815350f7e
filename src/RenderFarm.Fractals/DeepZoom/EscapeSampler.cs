using RenderFarm.Fractals.EscapeTime;
using RenderFarm.Fractals.Sampling;

namespace RenderFarm.Fractals.DeepZoom;

/// <summary>Picks the arithmetic for an escape-time set from the whole image, never from a tile.</summary>
internal static class EscapeSampler
{
    public static ISampler For(EscapeSet set, SampleMap map) => new DirectSampler(set, map);
}
