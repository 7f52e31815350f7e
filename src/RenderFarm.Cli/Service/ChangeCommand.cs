using System.CommandLine;
using RenderFarm.Cli.Shell;

namespace RenderFarm.Cli.Service;

/// <summary><c>renderfarm pause</c>, <c>resume</c>, <c>cancel</c> and <c>delete</c>.</summary>
internal static class ChangeCommand
{
    public const string Delete = "delete";

    public static Command Create(string verb, string description)
    {
        Argument<string> argument = ServerArguments.JobId(ArgumentArity.ExactlyOne);
        ToolCommand command = new(verb, description, $"{verb} k7m2xq4a") { argument };
        ServerArguments server = new(command);
        command.SetAction(async (parsed, cancellation) =>
        {
            using ServerClient client = server.Connect(parsed);
            string id = parsed.GetRequiredValue(argument);
            string route = ServerArguments.RouteOf(id);
            RemoteJob job = new(verb == Delete
                ? await client.CallAsync(HttpMethod.Delete, route, null, cancellation)
                : await client.CallAsync(HttpMethod.Post, $"{route}/{verb}", null, cancellation));
            if (parsed.GetValue(CommonOptions.Json))
            {
                Terminal.PrintJson(verb == Delete ? json => json.WriteString("id", id) : job.WriteTo);
            }
            else if (!parsed.GetValue(CommonOptions.Quiet))
            {
                Terminal.Say($"Job {id} is {(verb == Delete ? "deleted" : job.State)}.");
            }
        });
        return command;
    }
}
