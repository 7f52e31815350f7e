using System.Net;
using System.Net.Sockets;

namespace RenderFarm.TestSupport;

/// <summary>Ports on 127.0.0.1 for the servers that tests start.</summary>
public static class Loopback
{
    // Below the range that systems hand to outgoing connections, so that a port stays free while its server is down.
    private const int First = 12_000;
    private const int Count = 20_000;
    private static int last = Random.Shared.Next(Count);

    public static int FreePort()
    {
        while (true)
        {
            int port = First + (Interlocked.Increment(ref last) % Count);
            using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
            try
            {
                socket.Bind(new IPEndPoint(IPAddress.Loopback, port));
                return port;
            }
            catch (SocketException taken) when (taken.SocketErrorCode == SocketError.AddressAlreadyInUse)
            {
            }
        }
    }
}
