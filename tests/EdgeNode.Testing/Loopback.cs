using System.Net;
using System.Net.Sockets;

namespace EdgeNode.Testing;

/// <summary>Ports for servers that tests start.</summary>
public static class Loopback
{
    // Below the range from which the kernel picks, so that no outgoing connection takes a port before its server does.
    private const int FirstPort = 10_000;
    private const int PortCount = 22_000;
    private static int next = Random.Shared.Next(PortCount);

    public static int FreePort()
    {
        for (int tries = 0; ; tries++)
        {
            int port = FirstPort + (Interlocked.Increment(ref next) % PortCount);
            using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
            try
            {
                socket.Bind(new IPEndPoint(IPAddress.Loopback, port));
                return port;
            }
            catch (SocketException) when (tries < PortCount)
            {
                // Taken: try the next.
            }
        }
    }
}
