using MassTransit;

namespace RenderFarm.Messaging.RabbitMq;

/// <summary>
/// Ends a connection when one of its bus's endpoints stops receiving. It also stops the endpoints itself: a bus whose start
/// is cancelled does not always stop them, and they would go on reconnecting for ever.
/// </summary>
internal sealed class EndpointWatcher(BrokerAddress address, Action<BrokerFault> end, CancellationToken alive)
    : IReceiveEndpointObserver
{
    public Task Ready(ReceiveEndpointReady ready) => alive.IsCancellationRequested ? Stop(ready) : Task.CompletedTask;

    public Task Stopping(ReceiveEndpointStopping stopping) => Task.CompletedTask;

    public Task Completed(ReceiveEndpointCompleted completed)
    {
        end(BrokerFault.Broken);
        return Task.CompletedTask;
    }

    public Task Faulted(ReceiveEndpointFaulted faulted)
    {
        end(BrokerFault.From(faulted.Exception, address));
        return Stop(faulted);
    }

    private static Task Stop(ReceiveEndpointEvent report)
    {
        // The endpoint waits for its observers, so waiting for it here would never end.
        _ = Task.Run(() => report.ReceiveEndpoint.Stop());
        return Task.CompletedTask;
    }
}
