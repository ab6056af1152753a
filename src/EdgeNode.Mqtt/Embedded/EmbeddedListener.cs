using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;

namespace EdgeNode.Mqtt.Embedded;

/// <summary>Accepts connections for the embedded broker.</summary>
internal sealed class EmbeddedListener(IPEndPoint address, SslServerAuthenticationOptions? tls, Func<Stream, EndPoint, Task> serve, LogThrottle warnings) : IDisposable
{
    public const int MaxClients = 1024;

    public static readonly TimeSpan ConnectTimeout = TimeSpan.FromSeconds(20);

    private readonly Socket socket = new(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
    private int clients;

    /// <exception cref="SocketException">The address cannot be had.</exception>
    public void Bind()
    {
        if (address.Address.Equals(IPAddress.IPv6Any))
        {
            socket.DualMode = true;
        }

        socket.Bind(address);
        socket.Listen();
    }

    public async Task AcceptAsync(CancellationToken cancel)
    {
        while (!cancel.IsCancellationRequested)
        {
            try
            {
                _ = ServeAsync(await socket.AcceptAsync(cancel), cancel);
            }
            catch (SocketException error)
            {
                warnings.Warn($"The embedded MQTT broker could not accept a client: {error.Message}.");
                await Task.Delay(TimeSpan.FromSeconds(1), cancel);
            }
        }
    }

    public void Dispose() => socket.Dispose();

    private async Task ServeAsync(Socket accepted, CancellationToken cancel)
    {
        using Socket client = accepted;
        EndPoint? remote = client.RemoteEndPoint;
        try
        {
            if (Interlocked.Increment(ref clients) > MaxClients)
            {
                throw new IOException($"it serves at most {MaxClients} clients; use a broker of its own for more");
            }

            client.NoDelay = true;
            await using Stream stream = tls is null ? new NetworkStream(client) : new SslStream(new NetworkStream(client));
            if (stream is SslStream secured)
            {
                await secured.AuthenticateAsServerAsync(tls!, cancel).WaitAsync(ConnectTimeout, cancel);
            }

            await serve(stream, remote!);
        }
        catch (Exception error) when (error is IOException or SocketException or AuthenticationException or TimeoutException)
        {
            warnings.Warn($"The embedded MQTT broker turned away {remote}: {error.GetBaseException().Message.TrimEnd('.')}.");
        }
        finally
        {
            Interlocked.Decrement(ref clients);
        }
    }
}
