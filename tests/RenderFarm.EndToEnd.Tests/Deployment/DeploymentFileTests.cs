using System.Xml.Linq;
using RenderFarm.Messaging.RabbitMq;

namespace RenderFarm.EndToEnd.Tests.Deployment;

public class DeploymentFileTests
{
    [Fact]
    public void Compose_has_no_built_in_password_and_opens_ports_on_loopback()
    {
        foreach (Dictionary<object, object> service in Deployed.Compose["services"].Values)
        {
            Assert.All(
                Deployed.Strings(service.GetValueOrDefault("ports", new List<object>())),
                port => Assert.StartsWith("${RENDERFARM_BIND:-127.0.0.1}:", port));
            var secrets = ((Dictionary<object, object>)service["environment"])
                .Where(pair => $"{pair.Key}".Contains("PASS") || $"{pair.Key}".Contains("TOKEN"));
            Assert.NotEmpty(secrets);
            Assert.All(secrets, secret => Assert.Matches(@"^\$\{\w+:\?", (string)secret.Value));
        }
    }

    [Fact]
    public void Compose_workers_can_be_scaled_and_everything_waits_for_a_healthy_broker()
    {
        Dictionary<object, object> services = Deployed.Compose["services"];
        Assert.Empty(((Dictionary<object, object>)services["worker"]).Keys.Intersect(["ports", "container_name"]));
        Assert.NotEmpty(Deployed.Compose["services"]["broker"]["healthcheck"]["test"]);
        Assert.All(
            services.Where(pair => (string)pair.Key != "broker").Select(pair => (dynamic)pair.Value),
            service => Assert.Equal("service_healthy", (string)service["depends_on"]["broker"]["condition"]));
    }

    [Fact]
    public void The_image_runs_as_a_user_and_copies_only_files_that_exist()
    {
        Assert.Matches(@"^USER [1-9]\d*:", Deployed.Dockerfile.Last(line => line.StartsWith("USER", StringComparison.Ordinal)));
        Assert.Contains("ENTRYPOINT [\"renderfarm\"]", Deployed.Dockerfile);
        string[] copied = [.. Deployed.Dockerfile.Select(line => line.Split(' '))
            .Where(words => words is ["COPY", [not '-', ..], ..]).SelectMany(words => words[1..^1])];
        Assert.Contains("src", copied);
        Assert.All(copied, path => Assert.True(Path.Exists(Repository.PathOf(path)), path));
    }

    [Fact]
    public void Kubernetes_names_agree_with_each_other_and_with_the_release()
    {
        dynamic[] manifests = Deployed.Manifests;
        dynamic[] deployments = [.. manifests.Where(item => item["kind"] == "Deployment")];
        Assert.Equal(3, deployments.Length);
        foreach (dynamic deployment in deployments)
        {
            dynamic template = deployment["spec"]["template"];
            Assert.Equal(
                (string)deployment["spec"]["selector"]["matchLabels"]["app"], (string)template["metadata"]["labels"]["app"]);
            Assert.Equal("true", (string)template["spec"]["securityContext"]["runAsNonRoot"]);
        }

        var places = new List<string>();
        foreach (dynamic service in manifests.Where(item => item["kind"] == "Service"))
        {
            dynamic pod =
                deployments.Single(item => item["spec"]["selector"]["matchLabels"]["app"] == service["spec"]["selector"]["app"]);
            dynamic port = service["spec"]["ports"][0];
            Assert.Equal(
                (string)port["targetPort"], (string)pod["spec"]["template"]["spec"]["containers"][0]["ports"][0]["name"]);
            places.Add($"{service["metadata"]["name"]}:{port["port"]}");
        }

        using var root = new TempFolder();
        foreach (string name in new[] { "renderfarm-worker", "renderfarm-server" })
        {
            var node = Deployed.ByKubernetes(name, new() { ["broker-password"] = "p", ["token"] = "t" }, root.Path);
            var broker = BrokerAddress.Parse(node.Variables["RENDERFARM_BROKER"]);
            Assert.Contains($"{broker.Host}:{broker.Port}", places);
        }

        string version = XDocument.Load(Repository.PathOf("Directory.Build.props")).Descendants("Version").Single().Value;
        Assert.Contains($"newTag: {version}", File.ReadAllText(Repository.PathOf("deploy/kubernetes/kustomization.yaml")));
    }
}
