using RenderFarm.Imaging.Shading;
using RenderFarm.Scenes.Options;

namespace RenderFarm.Scenes.Looks;

/// <summary>The options that colour a picture. None of them changes a leaving number.</summary>
internal static class LookOptions
{
    public static IReadOnlyList<SceneOption> All { get; } = [];

    public static Look Read(Settings settings) => new();
}
