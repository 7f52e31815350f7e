using System.CommandLine;

namespace RenderFarm.Cli.Films;

/// <summary>The commands that draw many frames.</summary>
internal static class FilmCommands
{
    public static IEnumerable<Command> All => [ZoomCommand.Create(), SheetCommand.Create()];
}
