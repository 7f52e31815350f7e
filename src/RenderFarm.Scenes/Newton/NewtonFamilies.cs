using RenderFarm.Scenes.Subjects;

namespace RenderFarm.Scenes.Newton;

/// <summary>The basins of root finding.</summary>
internal static class NewtonFamilies
{
    public static IReadOnlyList<Family> All => [];
}
