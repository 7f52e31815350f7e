using System.Net;
using System.Net.Sockets;

namespace RenderFarm.Farm.Tests.RabbitMq;

/// <summary>Passes connections on to the tests' broker, and can lose them silently, as a sleeping router does.</summary>
internal sealed class Relay : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly CancellationTokenSource disposed = new();
    private volatile int generation;

    public Relay(string host, int port)
    {
        listener.Start();
        _ = AcceptAsync(host, port, disposed.Token);
    }

    public int Port => ((IPEndPoint)listener.LocalEndpoint).Port;

    /// <summary>The open connections stay open and carry nothing more. New ones work.</summary>
    public void Swallow() => Interlocked.Increment(ref generation);

    public void Dispose()
    {
        disposed.Cancel();
        disposed.Dispose();
        listener.Dispose();
    }

    private async Task AcceptAsync(string host, int port, CancellationToken end)
    {
        while (true)
        {
            TcpClient near = await listener.AcceptTcpClientAsync(end);
            var far = new TcpClient();
            end.Register(near.Dispose);
            end.Register(far.Dispose);
            await far.ConnectAsync(host, port, end);
            _ = Task.WhenAll(PassAsync(near, far, generation), PassAsync(far, near, generation));
        }
    }

    private async Task PassAsync(TcpClient from, TcpClient to, int born)
    {
        byte[] buffer = new byte[1 << 16];
        while (await from.GetStream().ReadAsync(buffer) is > 0 and int length && born == generation)
        {
            await to.GetStream().WriteAsync(buffer.AsMemory(0, length));
        }
    }
}
