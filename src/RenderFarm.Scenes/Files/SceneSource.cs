using RenderFarm.Scenes.Options;
using RenderFarm.Scenes.Presets;

namespace RenderFarm.Scenes.Files;

/// <summary>Finds what a SCENE argument names.</summary>
internal static class SceneSource
{
    public static Settings Load(string name, Action<string> notice) => BuiltInPresets.Find(name)?.Settings
        ?? throw new InputException(Spelling.Unknown(name, "a preset", BuiltInPresets.All.Select(preset => preset.Name)));

    public static string Inline(SceneOption option, string text, string folder, string origin, Action<string> notice) => text;
}
