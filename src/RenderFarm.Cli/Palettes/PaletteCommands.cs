using System.CommandLine;

namespace RenderFarm.Cli.Palettes;

/// <summary>The commands that show palettes.</summary>
internal static class PaletteCommands
{
    public static IEnumerable<Command> All => [];
}
