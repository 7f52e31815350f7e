using RenderFarm.Fractals.Sampling;

namespace RenderFarm.Scenes.Views;

/// <summary>Chooses how a scene's samples are laid on the plane.</summary>
internal static class SampleMaps
{
    public static SampleMap Of(Scene scene) => new FlatMap(scene.View, scene.Samples);
}
