using RenderFarm.Scenes.Options;

namespace RenderFarm.Scenes.Tests;

/// <summary>Settings from a short text such as "center=0 radius=1".</summary>
internal static class Given
{
    public static Settings SettingsOf(string text) => text.Split(' ', StringSplitOptions.RemoveEmptyEntries)
        .Select(pair => pair.Split('=', 2))
        .Aggregate(Settings.Empty, (settings, pair) => settings.WithText(SceneOptions.ForKey(pair[0], "test"), pair[1]));

    public static Scene SceneOf(string options, string under = "") => Scene.From(SettingsOf(options).Over(SettingsOf(under)));

    public static string Refusal(Action action) => Assert.Throws<InputException>(action).Message;
}
