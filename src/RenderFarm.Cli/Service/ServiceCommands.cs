using System.CommandLine;

namespace RenderFarm.Cli.Service;

/// <summary>The server and its clients.</summary>
internal static class ServiceCommands
{
    public static IEnumerable<Command> All => [];
}
