namespace RenderFarm.Imaging.Palettes;

/// <summary>The palettes that have names. Stored scenes refer to them by name, so a released palette never changes.</summary>
internal static class BuiltInPalettes
{
    public const string DefaultName = "lapis";

    public static IReadOnlyList<Entry> All { get; } = new Entry[]
    {
        new(DefaultName, "Midnight blue through ivory to gold and garnet",
            "#060b26,#123a7a@0.14,#3f93c9@0.28,#f4f3e6@0.44,#f6b93b@0.58,#c8501e@0.71,#5a1435@0.85,cyclic,smooth"),
        new("hot", "Black through red and yellow to white", "#000000,#ff0000@0.375,#ffff00@0.75,#ffffff"),
        new("jet", "The rainbow of older plotting programs", "#000080,#0000ff@0.125,#00ffff@0.375,#ffff00@0.625,#ff0000@0.875,#800000"),
        new("gray", "Black to white", "#000000,#ffffff"),
    };

    /// <summary>The palette of this name, in any letter case.</summary>
    public static Palette? Find(string name)
    {
        string spelt = name.Equals("grey", StringComparison.OrdinalIgnoreCase) ? "gray" : name;
        return All.FirstOrDefault(entry => entry.Name.Equals(spelt, StringComparison.OrdinalIgnoreCase))?.Palette;
    }

    internal sealed class Entry(string name, string description, string colors)
    {
        private Palette? palette;

        public string Name => name;

        public string Description => description;

        public Palette Palette => palette ??= PaletteText.Read(colors, name);
    }
}
