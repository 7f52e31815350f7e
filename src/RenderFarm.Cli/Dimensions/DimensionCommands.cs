using System.CommandLine;

namespace RenderFarm.Cli.Dimensions;

/// <summary>The commands that measure a fractal.</summary>
internal static class DimensionCommands
{
    public static IEnumerable<Command> All => [new DimensionCommand().Command];
}
