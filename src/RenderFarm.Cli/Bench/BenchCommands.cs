using System.CommandLine;

namespace RenderFarm.Cli.Bench;

/// <summary>The commands that measure this machine.</summary>
internal static class BenchCommands
{
    public static IEnumerable<Command> All => [];
}
