using System.CommandLine;
using RenderFarm.Cli.Shell;
using RenderFarm.Scenes;
using RenderFarm.Scenes.Options;
using RenderFarm.Server;

namespace RenderFarm.Cli.Service;

/// <summary>The options with which every client finds its server.</summary>
internal sealed class ServerArguments
{
    private const string Variable = "RENDERFARM_SERVER";

    private readonly Option<string> server =
        CommonOptions.Text("--server", "URL", $"The server ({ServerOptions.DefaultUrl}). Also {Variable}");
    private readonly TokenOptions token;

    public ServerArguments(Command command)
    {
        command.Add(server);
        token = new TokenOptions(command);
        command.Add(CommonOptions.Json);
        command.Add(CommonOptions.Quiet);
    }

    public static Argument<string> JobId(ArgumentArity arity) =>
        new("ID") { Arity = arity, Description = "A job, as submit and jobs print it" };

    /// <summary>The route of a job. Its id is checked, so that it cannot turn into another route.</summary>
    public static string RouteOf(string id) => id.Length > 0 && id.All(c => char.IsAsciiLetterOrDigit(c) || c == '-')
        ? "api/jobs/" + id
        : throw new InputException($"{Spelling.Quote(id)} is not a job's id. renderfarm jobs lists them.");

    public ServerClient Connect(ParseResult parsed)
    {
        (string source, string text) = parsed.GetValue(server) is { } given ? (server.Name, given)
            : Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } set ? (Variable, set)
            : (server.Name, ServerOptions.DefaultUrl);
        string whole = (text.Contains("://") ? text : "http://" + text).TrimEnd('/') + "/";
        return Uri.TryCreate(whole, UriKind.Absolute, out Uri? url)
            && url is { Scheme: "http" or "https", UserInfo: "", Query: "", Fragment: "" }
            ? new ServerClient(url, token.Read(parsed))
            : throw new InputException(
                $"{source}: that is not a server's address. Try {ServerOptions.DefaultUrl}, and give a token as --token.");
    }
}
