using System.CommandLine;
using RenderFarm.Cli.Shell;
using RenderFarm.Scenes;

namespace RenderFarm.Cli.Service;

/// <summary>The secret that a server and its clients share. No message ever repeats it.</summary>
internal sealed class TokenOptions
{
    private const string Variable = "RENDERFARM_TOKEN";
    private const int Longest = 1024;

    private readonly Option<string> token =
        CommonOptions.Text("--token", "T", $"The server's secret. Also {Variable}, which ps does not show");
    private readonly Option<string> file =
        CommonOptions.Text("--token-file", "FILE", $"A file that holds the token. Also {Variable}_FILE");

    public TokenOptions(Command command)
    {
        command.Add(token);
        command.Add(file);
    }

    public string? Read(ParseResult parsed) =>
        parsed.GetValue(token) is { } given ? Checked(given, token.Name)
        : parsed.GetValue(file) is { } path ? FromFile(path, file.Name)
        : Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } set ? Checked(set, Variable)
        : Environment.GetEnvironmentVariable(Variable + "_FILE") is { Length: > 0 } named ? FromFile(named, Variable + "_FILE")
        : null;

    private static string Checked(string text, string source) =>
        text.Trim() is { Length: > 0 and <= Longest } secret && !secret.AsSpan().ContainsAnyExceptInRange(' ', '~')
            ? secret
            : throw new InputException(
                $"{source}: a token is 1 to {Longest} ASCII characters on one line. Try: openssl rand -hex 16");

    private static string FromFile(string path, string source)
    {
        try
        {
            using StreamReader reader = new(path);
            char[] text = new char[2 * Longest];
            return Checked(new string(text, 0, reader.ReadBlock(text)), source);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            // The path is left out, because it may be the token itself.
            throw new InputException($"{source}: the file cannot be read. Check its path and permissions.");
        }
    }
}
