using System.Threading.Channels;
using Testcontainers.RabbitMq;

namespace RenderFarm.TestSupport;

/// <summary>
/// A farm that one test has to itself, on a broker that the whole test run shares: the one that RENDERFARM_TEST_BROKER
/// names, else a private node of the installed RabbitMQ, else a container. End the test's processes before disposing it.
/// </summary>
public sealed class TestBroker : IDisposable
{
    private const string Variable = "RENDERFARM_TEST_BROKER";
    private const int FarmsOnANode = 4;
    private static readonly Lazy<Task<Channel<string>>> Free = new(OpenAsync);

    private TestBroker(string uri) => Uri = uri;

    public string Uri { get; }

    /// <summary>Waits for a farm that no other test is using.</summary>
    public static async Task<TestBroker> LeaseAsync() => new(await (await Free.Value).Reader.ReadAsync());

    public void Dispose() => Free.Value.Result.Writer.TryWrite(Uri);

    private static async Task<Channel<string>> OpenAsync()
    {
        string[] farms = Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } given ? [given]
            : BrokerNode.Home is not null ? await StartNodeAsync()
            : [await StartContainerAsync()];
        var free = Channel.CreateUnbounded<string>();
        Array.ForEach(farms, farm => free.Writer.TryWrite(farm));
        return free;
    }

    private static async Task<string[]> StartNodeAsync()
    {
        var node = new BrokerNode(FarmsOnANode);
        AppDomain.CurrentDomain.ProcessExit += (_, _) => node.Dispose();
        await node.StartAsync();
        return [.. Enumerable.Range(0, FarmsOnANode).Select(node.UriOf)];
    }

    private static async Task<string> StartContainerAsync()
    {
        const string Lack = $"No broker: {Variable} is not set, rabbitmq-server is not installed, and ";
        string home = Environment.GetFolderPath(Environment.SpecialFolder.UserProfile);
        Needs.That(
            Environment.GetEnvironmentVariable("DOCKER_HOST") is { Length: > 0 }
                || File.Exists("/var/run/docker.sock") || Directory.Exists(Path.Combine(home, ".docker")),
            Lack + "no Docker engine is configured.");

        // Building a container probes the engine, with no time-out of its own. Testcontainers removes it when the run ends.
        Task<RabbitMqContainer> probe = Task.Run(() =>
            new RabbitMqBuilder("rabbitmq:4-alpine").WithUsername(BrokerNode.User).WithPassword(BrokerNode.Password).Build());
        await Task.WhenAny(probe, Task.Delay(TimeSpan.FromSeconds(20)));
        Needs.That(probe.IsCompletedSuccessfully, Lack + "the Docker engine does not answer.");
        RabbitMqContainer container = await probe;
        await container.StartAsync().WaitAsync(TimeSpan.FromMinutes(5));
        return container.GetConnectionString();
    }
}
