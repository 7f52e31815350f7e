using System.CommandLine;

namespace RenderFarm.Cli.Shell;

/// <summary>A command whose help ends with examples.</summary>
/// <param name="examples">Whole command lines, without the program's name.</param>
internal sealed class ToolCommand(string name, string description, params string[] examples) : Command(name, description)
{
    public IReadOnlyList<string> Examples => examples;
}
