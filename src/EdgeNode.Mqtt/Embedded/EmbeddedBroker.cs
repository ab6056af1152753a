using System.Buffers;
using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Text;
using EdgeNode.Formats;
using EdgeNode.Mqtt.Links;
using Microsoft.Extensions.Logging;
using MQTTnet.Packets;

namespace EdgeNode.Mqtt.Embedded;

/// <summary>The broker inside the node. The node is not its client, but sees each message as it passes.</summary>
internal sealed class EmbeddedBroker(MqttSettings settings, LinkIdentity identity, TimeProvider time, ILogger log)
    : BrokerLink($"{(settings.CertificateFile is null ? "mqtt" : "mqtts")}://{settings.Listen}", embedded: true)
{
    private static readonly TimeSpan LongestWaitForSubscribers = TimeSpan.FromSeconds(2);

    private readonly LogThrottle warnings = new(log, time);
    private volatile Router? router;

    public override long Undelivered => router?.Undelivered ?? 0;

    public override async Task RunAsync(CancellationToken cancel)
    {
        try
        {
            await ServeAsync(cancel);
        }
        catch (Exception error) when (error is SocketException or IOException)
        {
            // Not tried again: the port's owner is likely a broker, and would find it taken after a restart.
            string cause = error is SocketException { SocketErrorCode: SocketError.AddressAlreadyInUse }
                ? $"the port is taken. If a broker runs there, set broker = \"mqtt://{settings.Listen}\" under [mqtt]; else set 'listen' to another port, or enabled = false"
                : error.Message.TrimEnd('.');
            SetDisconnected($"The embedded MQTT broker cannot listen on {settings.Listen}: {cause}.");
            log.LogWarning("{Problem} Recording goes on without MQTT.", Status.Problem);
            await Task.Delay(Timeout.Infinite, cancel).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    public override async Task PublishAsync(Message message, CancellationToken cancel)
    {
        Router running = router ?? throw new IOException("the embedded broker does not run");
        bool isCrowded = running.Publish(sender: null, Published.PacketOf(message), message.Source);

        // A backlog of batches would otherwise outrun its subscribers.
        if (isCrowded && message.Acknowledged)
        {
            await WaitForSubscribersAsync(running, DeliveryQueues.MaxSessionBytes / 4, cancel);
        }
    }

    private async Task ServeAsync(CancellationToken cancel)
    {
        byte[]? login = ReadLogin();
        using var closing = new CancellationTokenSource();
        CancellationToken closed = closing.Token;
        using var started = new Router(will => _ = DeliverWillAsync(will, cancel), time, warnings);
        using var listener = new EmbeddedListener(settings.Listen, Tls.ServerOptions(settings), async (stream, remote) =>
        {
            using var client = new EmbeddedClient(stream, started, this, time, closed);
            await client.ServeAsync(connect => IsAdmitted(connect, remote, login));
        }, warnings);
        listener.Bind();
        router = started;
        await AnnounceAsync(online: true);
        log.LogInformation("The embedded MQTT broker listens on {Broker}.", Status.Broker);
        SetConnected();
        await listener.AcceptAsync(cancel).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await AnnounceAsync(online: false);
        router = null;
        SetDisconnected(null);
        await WaitForSubscribersAsync(started, 0, CancellationToken.None);
        await closing.CancelAsync();
    }

    // By the machine's own clock, since it waits for sockets.
    private static async Task WaitForSubscribersAsync(Router running, long mostBytes, CancellationToken cancel)
    {
        long began = TimeProvider.System.GetTimestamp();
        while (running.LongestUnsentBytes > mostBytes && TimeProvider.System.GetElapsedTime(began) < LongestWaitForSubscribers)
        {
            await Task.Delay(TimeSpan.FromMilliseconds(10), cancel);
        }
    }

    private async Task DeliverWillAsync(MqttPublishPacket will, CancellationToken cancel)
    {
        await Task.Yield();
        await DeliverAsync(new Message(will.Topic, will.Payload.ToArray()), cancel);
    }

    private Task AnnounceAsync(bool online) => identity.AvailabilityTopic is { } topic ? PublishAsync(Availability(topic, online), CancellationToken.None) : Task.CompletedTask;

    /// <summary>The digest of the user name and password that clients must give, or null when any client is admitted.</summary>
    private byte[]? ReadLogin()
    {
        if (settings.Username is null)
        {
            return null;
        }

        return settings.ReadPassword() is { Length: > 0 } password
            ? Digest(settings.Username, password)
            : throw new IOException("'username' needs a password that is not empty, from 'password_file' or 'password_env'");
    }

    private bool IsAdmitted(MqttConnectPacket connect, EndPoint remote, byte[]? login)
    {
        if (login is null || CryptographicOperations.FixedTimeEquals(login, Digest(connect.Username ?? "", Encoding.UTF8.GetString(connect.Password ?? []))))
        {
            return true;
        }

        warnings.Warn($"The embedded MQTT broker refused the login of {Names.Quote(connect.Username ?? "")} from {remote}.");
        return false;
    }

    private static byte[] Digest(string username, string password) => SHA256.HashData(Encoding.UTF8.GetBytes($"{username.Length}:{username}{password}"));
}
