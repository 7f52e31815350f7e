using RenderFarm.Scenes.Options;

namespace RenderFarm.Scenes.Films;

/// <summary>The options that make a film of a scene.</summary>
internal static class FilmOptions
{
    public static IReadOnlyList<SceneOption> All { get; } = [];
}
