namespace RenderFarm.Farm.Tests.RabbitMq;

/// <summary>A node with TLS on a port that is not 5671, and a low limit on the size of a message.</summary>
public sealed class StrictBroker : IDisposable
{
    public const int MaxMessageBytes = 100_000;
    private readonly Lazy<Task<BrokerNode>> node;

    public StrictBroker() => node = new(async () =>
    {
        var started = new BrokerNode(1, [.. Authority.Listener(TlsPort), $"max_message_size = {MaxMessageBytes}"]);
        await started.StartAsync();
        return started;
    });

    public PrivateAuthority Authority { get; } = new();

    public int TlsPort { get; } = Loopback.FreePort();

    /// <summary>It starts inside the first test, where a missing RabbitMQ can be a skip.</summary>
    public Task<BrokerNode> NodeAsync() => node.Value;

    public void Dispose()
    {
        if (node is { IsValueCreated: true, Value.IsCompletedSuccessfully: true })
        {
            node.Value.Result.Dispose();
        }

        Authority.Dispose();
    }
}

[CollectionDefinition(nameof(StrictBroker))]
public sealed class StrictBrokerUsers : ICollectionFixture<StrictBroker>;
