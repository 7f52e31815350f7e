using RenderFarm.Scenes.Presets;

namespace RenderFarm.Scenes.Shapes;

/// <summary>The presets of point clouds and curves.</summary>
internal static class ShapePresets
{
    public static IReadOnlyList<Preset> All => [];
}
