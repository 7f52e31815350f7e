using System.CommandLine;
using RenderFarm.Cli.Posters;

namespace RenderFarm.Cli;

/// <summary>Every command. They are made one by one, so that running an early one loads nothing that a later one needs.</summary>
internal static class Commands
{
    private static readonly Func<IEnumerable<Command>>[] Groups =
    [
        () => [RenderCommand.Create()],
        () => [PresetsCommand.Create()],
    ];

    public static IEnumerable<Command> All => Groups.SelectMany(group => group());
}
