using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using RenderFarm.EndToEnd.Tests.Farms;
using RenderFarm.Messaging.RabbitMq;

namespace RenderFarm.EndToEnd.Tests.Deployment;

/// <summary>
/// Runs each deployment's own commands and environment as plain processes. Only places and the user's name change.
/// </summary>
public class DeployedProcessTests
{
    private const string Token = "a-token-of-the-deployment-tests";

    [Theory]
    [InlineData("compose")]
    [InlineData("kubernetes")]
    [InlineData("systemd")]
    public async Task The_server_is_healthy_wants_its_token_and_gets_a_job_done_by_the_worker(string kind)
    {
        using var broker = await TestBroker.LeaseAsync();
        using var farm = new TestFarm(broker.Uri);
        string url = $"http://127.0.0.1:{Loopback.FreePort()}";
        Start(farm, broker, Read(kind, "worker", broker, farm), url);
        ChildProcess server = Start(farm, broker, Read(kind, "server", broker, farm), url);

        using var http = new HttpClient(new HttpClientHandler { UseProxy = false }) { BaseAddress = new Uri(url) };
        await server.UntilSaidAsync(url);
        Assert.Equal(HttpStatusCode.OK, (await http.GetAsync("/healthz")).StatusCode);
        Assert.Equal(HttpStatusCode.Unauthorized, (await http.GetAsync("/api/jobs")).StatusCode);

        http.DefaultRequestHeaders.Authorization = new("Bearer", Token);
        using HttpResponseMessage created = await http.PostAsJsonAsync("/api/jobs", new { size = "320x240", format = "npy" });
        string job =
            $"/api/jobs/{(await created.EnsureSuccessStatusCode().Content.ReadFromJsonAsync<JsonElement>()).GetProperty("id")}";
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        while ((await http.GetFromJsonAsync<JsonElement>(job)).GetProperty("state").GetString() is "queued" or "running")
        {
            await Task.Delay(100, patience.Token);
        }

        Assert.Equal(
            await TestFarm.UndisturbedAsync(["--size", "320x240"], "a.npy"), await http.GetByteArrayAsync(job + "/output"));
    }

    [Fact]
    public async Task The_one_off_coordinator_of_compose_renders_on_its_worker()
    {
        using var broker = await TestBroker.LeaseAsync();
        using var farm = new TestFarm(broker.Uri);
        Start(farm, broker, Read("compose", "worker", broker, farm));
        Deployed once = Read("compose", "render", broker, farm);
        ChildProcess render =
            Start(farm, broker, once with { Arguments = [.. once.Arguments[..^1], "/" + once.Arguments[^1], "--json"] });
        Assert.DoesNotContain("local", TestFarm.WorkersOf(await farm.FinishAsync(render, ["seahorse"], once.Arguments[^1])));
    }

    private static Deployed Read(string kind, string role, TestBroker broker, TestFarm farm)
    {
        string password = BrokerAddress.Parse(broker.Uri).Password ?? "guest";
        Dictionary<string, string> chosen = new() { ["RENDERFARM_BROKER_PASSWORD"] = password, ["RENDERFARM_TOKEN"] = Token };
        return kind switch
        {
            "compose" => Deployed.ByCompose(role, chosen),
            "systemd" => Deployed.BySystemd($"renderfarm-{role}", chosen),
            _ => Deployed.ByKubernetes(
                $"renderfarm-{role}", new() { ["broker-password"] = password, ["token"] = Token }, farm.Folder.Path),
        };
    }

    private static ChildProcess Start(TestFarm farm, TestBroker broker, Deployed deployed, string url = null)
    {
        var address = BrokerAddress.Parse(broker.Uri);
        string Moved(string word) => word switch
        {
            ['/', ..] => farm.Folder[word[1..]],
            "http://0.0.0.0:8080" => url,
            "farm" => address.User,
            _ when word.StartsWith("amqp://", StringComparison.Ordinal) => address.ToString(),
            _ => word,
        };

        return farm.Start(
            [Tool.Path, .. deployed.Arguments.Select(Moved)],
            [.. deployed.Variables.Select(pair => (pair.Key, Moved(pair.Value)))]);
    }
}
