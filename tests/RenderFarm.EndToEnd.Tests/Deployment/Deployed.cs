using System.Text.RegularExpressions;
using YamlDotNet.Core;
using YamlDotNet.Serialization;

namespace RenderFarm.EndToEnd.Tests.Deployment;

/// <summary>The arguments and the environment with which a deployment file starts the program.</summary>
internal sealed partial record Deployed(string[] Arguments, Dictionary<string, string> Variables)
{
    public static dynamic Compose => Yaml("docker-compose.yml")[0];

    public static dynamic[] Manifests =>
        [.. ((List<object>)Yaml("deploy/kubernetes/kustomization.yaml")[0]["resources"])
            .SelectMany(file => Yaml($"deploy/kubernetes/{file}"))];

    public static string[] Dockerfile => File.ReadAllLines(Repository.PathOf("deploy/Dockerfile"));

    /// <param name="shell">The variables that the user has set.</param>
    public static Deployed ByCompose(string name, Dictionary<string, string> shell)
    {
        Dictionary<object, object> service = Compose["services"][name];
        string[] entry = Strings(service.GetValueOrDefault("entrypoint", new List<object> { "renderfarm" }));
        Assert.Equal("renderfarm", entry[0]);
        return new(
            [.. entry[1..], .. Strings(service["command"])],
            ((Dictionary<object, object>)service["environment"]).ToDictionary(
                pair => (string)pair.Key, pair => Required().Replace((string)pair.Value, found => shell[found.Groups[1].Value])));
    }

    /// <param name="secret">The keys of the secret that the user has made.</param>
    /// <param name="root">Where the container's mounts are made.</param>
    public static Deployed ByKubernetes(string name, Dictionary<string, string> secret, string root)
    {
        dynamic deployment = Manifests.Single(item => item["kind"] == "Deployment" && item["metadata"]["name"] == name);
        dynamic pod = deployment["spec"]["template"]["spec"];
        dynamic container = pod["containers"][0];
        foreach (dynamic mount in container["volumeMounts"])
        {
            string folder = Directory.CreateDirectory(root + (string)mount["mountPath"]).FullName;
            dynamic volume = ((List<dynamic>)pod["volumes"]).Single(volume => volume["name"] == mount["name"]);
            foreach (dynamic item in volume.ContainsKey("secret") ? volume["secret"]["items"] : new List<object>())
            {
                File.WriteAllText(Path.Combine(folder, (string)item["path"]), secret[(string)item["key"]]);
            }
        }

        return new(
            Strings((object)container["args"]),
            ((List<dynamic>)container["env"]).ToDictionary(
                variable => (string)variable["name"],
                variable => variable.ContainsKey("value")
                    ? (string)variable["value"]
                    : secret[(string)variable["valueFrom"]["secretKeyRef"]["key"]]));
    }

    /// <param name="blanks">What the user has filled in.</param>
    public static Deployed BySystemd(string name, Dictionary<string, string> blanks)
    {
        string command = File.ReadLines(Repository.PathOf($"deploy/systemd/{name}.service"))
            .Single(line => line.StartsWith("ExecStart=", StringComparison.Ordinal));
        return new(
            command.Replace("%H", "host").Split(' ')[1..],
            File.ReadLines(Repository.PathOf("deploy/systemd/farm.env"))
                .Where(line => line is [not '#', ..]).Select(line => line.Split('=', 2))
                .ToDictionary(pair => pair[0], pair => pair[1].Length > 0 ? pair[1] : blanks[pair[0]]));
    }

    public static string[] Strings(object list) => [.. ((List<object>)list).Cast<string>()];

    private static dynamic[] Yaml(string path)
    {
        var parser = new MergingParser(new Parser(new StringReader(File.ReadAllText(Repository.PathOf(path)))));
        var documents = new List<dynamic>();
        parser.Consume<YamlDotNet.Core.Events.StreamStart>();
        while (parser.Accept<YamlDotNet.Core.Events.DocumentStart>(out _))
        {
            documents.Add(new DeserializerBuilder().Build().Deserialize<object>(parser));
        }

        return [.. documents];
    }

    [GeneratedRegex(@"\$\{(\w+):\?[^}]*\}")]
    private static partial Regex Required();
}
