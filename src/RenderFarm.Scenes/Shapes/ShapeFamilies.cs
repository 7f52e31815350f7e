using RenderFarm.Scenes.Subjects;

namespace RenderFarm.Scenes.Shapes;

/// <summary>Point clouds and curves.</summary>
internal static class ShapeFamilies
{
    public static IReadOnlyList<Family> All => [];
}
