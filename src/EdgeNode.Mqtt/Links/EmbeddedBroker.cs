using System.Buffers;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Text;
using EdgeNode.Formats;
using Microsoft.Extensions.Logging;
using MQTTnet;
using MQTTnet.Diagnostics.Logger;
using MQTTnet.Protocol;
using MQTTnet.Server;

namespace EdgeNode.Mqtt.Links;

/// <summary>The broker inside the node. The node is not its client, but sees each message as it passes.</summary>
internal sealed class EmbeddedBroker(MqttSettings settings, LinkIdentity identity, TimeProvider time, ILogger log)
    : BrokerLink($"{(settings.CertificateFile is null ? "mqtt" : "mqtts")}://{settings.Listen}", embedded: true)
{
    public const int MaxQueuedPerClient = 4096;
    public const int MaxSessions = 2 * EmbeddedListener.MaxClients;
    public const int MaxRetainedBytes = 8 * 1024 * 1024;

    /// <summary>What a retained message costs besides its topic and payload.</summary>
    private const int RetainedOverheadBytes = 256;

    private readonly LogThrottle warnings = new(log, time);
    private readonly Dictionary<string, long> retained = [];
    private long retainedBytes;
    private volatile MqttServer? server;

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
            SetDown($"The embedded MQTT broker cannot listen on {settings.Listen}: {cause}.");
            log.LogWarning("{Problem} Recording goes on without MQTT.", Status.Problem);
            await Task.Delay(Timeout.Infinite, cancel).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    public override async Task PublishAsync(Message message, CancellationToken cancel)
    {
        var outgoing = new MqttApplicationMessage
        {
            Topic = message.Topic,
            Payload = new ReadOnlySequence<byte>(message.Payload),
            Retain = message.Retained,
            QualityOfServiceLevel = message.Acknowledged ? MqttQualityOfServiceLevel.AtLeastOnce : MqttQualityOfServiceLevel.AtMostOnce,
        };
        try
        {
            MqttServer running = server ?? throw new IOException("the embedded broker does not run");
            await running.InjectApplicationMessage(new InjectedMqttApplicationMessage(outgoing) { SenderClientId = identity.ClientId }, cancel);
        }
        catch (InvalidOperationException error)
        {
            throw new IOException("the embedded broker has stopped", error);
        }
    }

    private async Task ServeAsync(CancellationToken cancel)
    {
        byte[]? login = settings.Username is null ? null : Digest(settings.Username, settings.ReadPassword() is { Length: > 0 } password
            ? password
            : throw new IOException("'username' needs a password that is not empty, from 'password_file' or 'password_env'"));
        using var listener = new EmbeddedListener(settings.Listen, Tls.ServerOptions(settings), this, warnings);
        listener.Bind();
        var options = new MqttServerOptions
        {
            EnablePersistentSessions = true,
            MaxPendingMessagesPerClient = MaxQueuedPerClient,

            // Dropping the oldest instead would keep each dropped message in MQTTnet's list of unacknowledged ones.
            PendingMessagesOverflowStrategy = MqttPendingMessagesOverflowStrategy.DropNewMessage,
            DefaultCommunicationTimeout = EmbeddedListener.GreetingTimeout,
            KeepAliveOptions = { MonitorInterval = TimeSpan.FromSeconds(5) },
        };
        using var started = new MqttServer(options, [listener], MqttNetNullLogger.Instance);
        started.ValidatingConnectionAsync += greeting => AdmitAsync(started, greeting, login);
        started.InterceptingPublishAsync += passing => PassAsync(passing, cancel);
        await started.StartAsync();
        server = started;
        await AnnounceAsync(online: true);
        log.LogInformation("The embedded MQTT broker listens on {Broker}.", Status.Broker);
        SetUp();
        await listener.AcceptAsync(cancel).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await AnnounceAsync(online: false);
        server = null;
        SetDown(null);
        await started.StopAsync(new MqttServerStopOptions());
    }

    private Task AnnounceAsync(bool online) => identity.AvailabilityTopic is { } topic ? PublishAsync(Availability(topic, online), CancellationToken.None) : Task.CompletedTask;

    private async Task AdmitAsync(MqttServer started, ValidatingConnectionEventArgs greeting, byte[]? login)
    {
        if (login is not null && !CryptographicOperations.FixedTimeEquals(login, Digest(greeting.UserName ?? "", greeting.Password ?? "")))
        {
            greeting.ReasonCode = MqttConnectReasonCode.BadUserNameOrPassword;
            warnings.Warn($"The embedded MQTT broker refused the login of {Names.Quote(greeting.UserName ?? "")} from {greeting.RemoteEndPoint}.");
            return;
        }

        greeting.AssignedClientIdentifier = string.IsNullOrEmpty(greeting.ClientId) ? Guid.NewGuid().ToString("N") : null;
        IList<MqttSessionStatus> sessions = await started.GetSessionsAsync();
        if (sessions.Count >= MaxSessions && sessions.Where(session => session.DisconnectedTimestamp is not null).MinBy(session => session.DisconnectedTimestamp) is { } oldest)
        {
            await oldest.DeleteAsync();
        }
    }

    private async Task PassAsync(InterceptingPublishEventArgs passing, CancellationToken cancel)
    {
        MqttApplicationMessage message = passing.ApplicationMessage;
        if (passing.ProcessPublish && message.Retain && !TryRetain(message))
        {
            message.Retain = false;
            warnings.Warn($"The embedded MQTT broker did not retain {Names.Quote(message.Topic)}: it keeps at most {MaxRetainedBytes} bytes.");
        }

        // A last will comes over no connection, so it has no connection's token, and the node has not yet seen it.
        if (passing.ProcessPublish && !passing.CancellationToken.CanBeCanceled && passing.ClientId != identity.ClientId)
        {
            await DeliverAsync(new Message(message.Topic, message.Payload.ToArray()), cancel);
        }
    }

    private bool TryRetain(MqttApplicationMessage message)
    {
        long bytes = message.Payload.IsEmpty ? 0 : message.Payload.Length + message.Topic.Length + RetainedOverheadBytes;
        lock (retained)
        {
            long total = retainedBytes + bytes - retained.GetValueOrDefault(message.Topic);
            if (total > MaxRetainedBytes)
            {
                return false;
            }

            retainedBytes = total;
            retained[message.Topic] = bytes;
            return bytes > 0 || retained.Remove(message.Topic);
        }
    }

    private static byte[] Digest(string username, string password) => SHA256.HashData(Encoding.UTF8.GetBytes($"{username.Length}:{username}{password}"));
}
