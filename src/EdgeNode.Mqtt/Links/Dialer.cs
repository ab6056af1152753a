using System.Net.Sockets;
using System.Net.WebSockets;
using System.Security.Cryptography;
using System.Text;
using EdgeNode.Formats;

namespace EdgeNode.Mqtt.Links;

/// <summary>Opens the stream to a broker: TCP, then TLS and WebSockets as its address says.</summary>
internal static class Dialer
{
    private const int TlsPort = 8883;
    private const int MaxUpgradeBytes = 8192;

    /// <exception cref="IOException">It failed, for the cause given.</exception>
    public static async Task<Stream> DialAsync(MqttSettings settings, CancellationToken cancel)
    {
        Uri broker = settings.Broker!;
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            int defaultPort = broker.Scheme == "mqtts" ? TlsPort : MqttSettings.PlainPort;
            await socket.ConnectAsync(broker.IdnHost, broker.Port >= 0 ? broker.Port : defaultPort, cancel);
            Stream stream = new NetworkStream(socket, ownsSocket: true);
            stream = broker.Scheme is "mqtts" or "wss" ? await Tls.ConnectAsync(stream, broker.IdnHost, settings, cancel) : stream;
            return broker.Scheme is "ws" or "wss" ? await UpgradeAsync(stream, broker, cancel) : stream;
        }
        catch (Exception error)
        {
            socket.Dispose();
            if (error is not SocketException { SocketErrorCode: var code })
            {
                throw;
            }

            throw new IOException(code switch
            {
                SocketError.ConnectionRefused => "nothing listens there; check that the broker runs, and the port",
                SocketError.HostNotFound or SocketError.NoData or SocketError.TryAgain => $"the name '{broker.Host}' cannot be resolved",
                _ => error.Message,
            }, error);
        }
    }

    // ClientWebSocket would bring a whole HTTP client into the binary for this one request.
    private static async Task<Stream> UpgradeAsync(Stream stream, Uri broker, CancellationToken cancel)
    {
        string request = $"GET {broker.PathAndQuery} HTTP/1.1\r\nHost: {broker.Authority}\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n"
            + $"Sec-WebSocket-Key: {Convert.ToBase64String(RandomNumberGenerator.GetBytes(16))}\r\nSec-WebSocket-Version: 13\r\nSec-WebSocket-Protocol: mqtt\r\n\r\n";
        await stream.WriteAsync(Encoding.UTF8.GetBytes(request), cancel);

        // An MQTT server says nothing until it is spoken to, so nothing follows the answer.
        byte[] answer = new byte[MaxUpgradeBytes];
        int length = 0;
        while (answer.AsSpan(0, length).IndexOf("\r\n\r\n"u8) < 0 && length < answer.Length && await stream.ReadAsync(answer.AsMemory(length), cancel) is > 0 and int count)
        {
            length += count;
        }

        string status = Encoding.UTF8.GetString(answer, 0, length).Split('\r')[0];
        if (!status.StartsWith("HTTP/1.1 101", StringComparison.Ordinal))
        {
            throw new IOException($"the broker did not take the WebSocket request (it answered {Names.Quote(status)}); check the port and the path");
        }

        var options = new WebSocketCreationOptions { SubProtocol = "mqtt", KeepAliveInterval = TimeSpan.Zero };
        return WebSocketStream.Create(WebSocket.CreateFromStream(stream, options), WebSocketMessageType.Binary, closeTimeout: TimeSpan.Zero);
    }
}
