using System.Text;
using EdgeNode.Formats;
using Microsoft.Extensions.Logging;
using MQTTnet.Formatter;
using MQTTnet.Packets;
using MQTTnet.Protocol;

namespace EdgeNode.Mqtt.Links;

/// <summary>The link to a configured broker: connects, subscribes, and begins again whenever that fails.</summary>
internal sealed class RemoteBroker(MqttSettings settings, LinkIdentity identity, TimeProvider time, ILogger log)
    : BrokerLink(settings.Broker!.GetLeftPart(UriPartial.Authority), embedded: false)
{
    public static readonly TimeSpan ShortestPause = TimeSpan.FromMilliseconds(100);
    public static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(15);
    public static readonly TimeSpan ConnectTimeout = TimeSpan.FromSeconds(20);
    public static readonly TimeSpan LeaveTimeout = TimeSpan.FromSeconds(2);

    private const uint SessionNeverExpires = uint.MaxValue;
    private const int BufferBytes = 32 * 1024;

    private readonly LogThrottle warnings = new(log, time);
    private volatile Connection? connection;

    public override async Task RunAsync(CancellationToken cancel)
    {
        TimeSpan pause = ShortestPause;
        while (!cancel.IsCancellationRequested)
        {
            long began = time.GetTimestamp();
            try
            {
                await ServeAsync(cancel);
            }
            catch (Exception error) when (error is IOException or OperationCanceledException)
            {
                string cause = error is IOException ? error.Message.TrimEnd('.') : $"it did not answer within {ConnectTimeout.TotalSeconds} seconds";
                string problem = $"No connection to the MQTT broker {Status.Broker}: {cause}.";
                if (problem != Status.Problem && !cancel.IsCancellationRequested)
                {
                    warnings.Warn($"{problem} Recording goes on, and the connection is tried again.");
                }

                SetDown(problem);
            }

            // The spread keeps a fleet from coming back all in the same instant.
            pause = time.GetElapsedTime(began) > ConnectTimeout + LongestPause ? ShortestPause : pause;
            await Task.Delay(pause * (0.5 + (Random.Shared.NextDouble() / 2)), time, cancel).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            pause = pause * 2 < LongestPause ? pause * 2 : LongestPause;
        }

        SetDown(null);
    }

    public override Task PublishAsync(Message message, CancellationToken cancel) =>
        connection?.PublishAsync(message, cancel) ?? Task.FromException(new IOException("there is no connection"));

    private async Task ServeAsync(CancellationToken cancel)
    {
        using var timeout = new CancellationTokenSource(ConnectTimeout, time);
        using var starting = CancellationTokenSource.CreateLinkedTokenSource(cancel, timeout.Token);
        (PacketStream packets, MqttConnAckPacket connAck) = await LogInAsync(starting.Token);
        using var opened = new Connection(packets, connAck, this, time);
        Task running = opened.RunAsync();
        try
        {
            // Without a time limit: the answer comes behind the messages that the session holds, however slowly we take them.
            Task<string?> subscribing = SubscribeAsync(opened, packets.Formatter.ProtocolVersion == MqttProtocolVersion.V500, cancel);
            await ((Task)subscribing).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (subscribing.IsCompletedSuccessfully)
            {
                connection = opened;
                log.LogInformation("Connected to the MQTT broker {Broker}.", Status.Broker);
                await AnnounceAsync(opened, online: true, cancel);
                SetUp(await subscribing);
            }

            await running.WaitAsync(cancel);
        }
        catch (OperationCanceledException) when (cancel.IsCancellationRequested)
        {
            using var leaving = new CancellationTokenSource(LeaveTimeout, time);
            await AnnounceAsync(opened, online: false, leaving.Token);
            await opened.LeaveAsync(leaving.Token);
            await running.WaitAsync(leaving.Token);
        }
        finally
        {
            connection = null;
            opened.Dispose();
            await running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private Task AnnounceAsync(Connection opened, bool online, CancellationToken cancel) =>
        identity.AvailabilityTopic is { } topic ? opened.PublishAsync(Availability(topic, online), cancel) : Task.CompletedTask;

    private async Task<(PacketStream, MqttConnAckPacket)> LogInAsync(CancellationToken cancel)
    {
        if (settings.Version != "3.1.1")
        {
            var packets = new PacketStream(await Dialer.DialAsync(settings, cancel), MqttProtocolVersion.V500, BufferBytes);
            try
            {
                return (packets, await GreetAsync(packets, cancel));
            }
            catch (IOException error) when (settings.Version is null && error is not LoginRefusedException)
            {
                // An older broker hangs up, or answers in a form that MQTT 5 cannot read.
            }
        }

        var older = new PacketStream(await Dialer.DialAsync(settings, cancel), MqttProtocolVersion.V311, BufferBytes);
        return (older, await GreetAsync(older, cancel));
    }

    private async Task<MqttConnAckPacket> GreetAsync(PacketStream packets, CancellationToken cancel)
    {
        try
        {
            MqttConnectPacket greeting = Greeting();
            MqttConnAckPacket? connAck;
            try
            {
                await packets.WriteAsync(greeting, cancel);
                connAck = await packets.ReadAsync(cancel) as MqttConnAckPacket ?? throw new IOException("it sent something other than CONNACK");
            }
            catch (IOException error)
            {
                // Under TLS 1.3 a refused client certificate shows only now, after the handshake.
                string hint = settings.Broker!.Scheme is "mqtts" or "wss" ? "it may want a client certificate, or not trust ours" : "the port may be for TLS or WebSockets";
                throw new IOException($"it did not answer our greeting ({error.GetBaseException().Message.TrimEnd('.')}); {hint}", error);
            }

            connAck.RetainAvailable |= packets.Formatter.ProtocolVersion != MqttProtocolVersion.V500;
            return Refusal(connAck) is { } refusal ? throw refusal : connAck;
        }
        catch
        {
            packets.Dispose();
            throw;
        }
    }

    private MqttConnectPacket Greeting() => new()
    {
        ClientId = identity.ClientId,
        Username = settings.Username,
        Password = settings.Username is not null && settings.ReadPassword() is { } password ? Encoding.UTF8.GetBytes(password) : null,
        CleanSession = false,
        SessionExpiryInterval = SessionNeverExpires,
        KeepAlivePeriod = Connection.KeepAliveSeconds,
        ReceiveMaximum = Connection.MaxUnacknowledged,
        RequestProblemInformation = true,
        WillFlag = identity.AvailabilityTopic is not null,
        WillTopic = identity.AvailabilityTopic,
        WillMessage = "offline"u8.ToArray(),
        WillRetain = identity.AvailabilityTopic is not null,
    };

    private IOException? Refusal(MqttConnAckPacket connAck) => (connAck.ReturnCode, connAck.ReasonCode) switch
    {
        (MqttConnectReturnCode.ConnectionAccepted, MqttConnectReasonCode.Success) => null,
        (MqttConnectReturnCode.ConnectionRefusedBadUsernameOrPassword or MqttConnectReturnCode.ConnectionRefusedNotAuthorized, _)
            or (_, MqttConnectReasonCode.BadUserNameOrPassword or MqttConnectReasonCode.NotAuthorized) => new LoginRefusedException(settings.Username is null
            ? "it refused the login without a user name; set 'username' and 'password_file'"
            : $"it refused the login of {Names.Quote(settings.Username)}; check the user name and the password"),
        (MqttConnectReturnCode.ConnectionAccepted, var reason) => new IOException($"it refused the connection ({reason})"),
        (var code, _) => new IOException($"it refused the connection ({code})"),
    };

    /// <summary>Returns the problem, if the broker refused a subscription.</summary>
    private async Task<string?> SubscribeAsync(Connection opened, bool canChoose, CancellationToken cancel)
    {
        string? problem = null;
        foreach (Subscription subscription in Subscriptions)
        {
            var filter = new MqttTopicFilter
            {
                Topic = subscription.Filter.Text,
                QualityOfServiceLevel = MqttQualityOfServiceLevel.AtLeastOnce,
                RetainHandling = (MqttRetainHandling)subscription.Retained,

                // Or a source on "#" would be sent all that we publish. A shared subscription may not ask for this.
                NoLocal = canChoose && !subscription.Filter.Text.StartsWith("$share/", StringComparison.Ordinal),
            };
            if (await opened.AskAsync(new MqttSubscribePacket { TopicFilters = [filter] }, cancel) is not MqttSubAckPacket { ReasonCodes: [<= MqttSubscribeReasonCode.GrantedQoS2] })
            {
                problem = $"The MQTT broker {Status.Broker} refused the subscription to '{filter.Topic}'; check its access rules.";
                warnings.Warn(problem);
            }
        }

        if (StaleFilters.Count > 0)
        {
            await opened.AskAsync(new MqttUnsubscribePacket { TopicFilters = [.. StaleFilters] }, cancel);
        }

        return problem;
    }

    private sealed class LoginRefusedException(string message) : IOException(message);
}
