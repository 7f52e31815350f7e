using System.CommandLine;

namespace RenderFarm.Cli.Replay;

/// <summary>The commands that look into a failed tile.</summary>
internal static class ReplayCommands
{
    public static IEnumerable<Command> All => [];
}
