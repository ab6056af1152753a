using EdgeNode.Core;
using Microsoft.Extensions.Logging;
using MQTTnet.Packets;
using MQTTnet.Protocol;

namespace EdgeNode.Mqtt.Links;

/// <summary>The link to a configured broker: connects, subscribes, and begins again whenever that fails.</summary>
internal sealed class RemoteBroker(MqttSettings settings, LinkIdentity identity, TimeProvider time, ILogger log)
    : BrokerLink(settings.Broker!.GetLeftPart(UriPartial.Authority), embedded: false)
{
    public static readonly TimeSpan ConnectTimeout = TimeSpan.FromSeconds(20);
    public static readonly TimeSpan DisconnectTimeout = TimeSpan.FromSeconds(2);

    private static readonly TimeSpan ShortestPause = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan FirstSubscribePause = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan LongestSubscribePause = TimeSpan.FromMinutes(5);

    private readonly LogThrottle warnings = new(log, time);
    private readonly BrokerShortfalls shortfalls = new(log, time);
    private readonly GuardedPublisher publisher = new(new LogIn(settings, $"{identity.ClientId}-out", willTopic: null, keepsSession: false), time);
    private volatile Connection? connection;
    private string? lastRefusal;

    public override IEnumerable<Problem> Shortfalls => shortfalls.All;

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

                SetDisconnected(problem);
            }

            // The spread keeps a fleet from coming back all in the same instant.
            pause = time.GetElapsedTime(began) > ConnectTimeout + LongestPause ? ShortestPause : pause;
            await Task.Delay(pause * (0.5 + (Random.Shared.NextDouble() / 2)), time, cancel).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            pause = Pauses.Doubled(pause, LongestPause);
        }

        SetDisconnected(null);
    }

    public override Task PublishAsync(Message message, CancellationToken cancel) =>
        connection is { } open ? publisher.PublishAsync(open, message, cancel) : Task.FromException(new IOException("there is no connection"));

    private async Task ServeAsync(CancellationToken cancel)
    {
        using var timeout = new CancellationTokenSource(ConnectTimeout, time);
        using var starting = CancellationTokenSource.CreateLinkedTokenSource(cancel, timeout.Token);
        (PacketStream packets, MqttConnAckPacket connAck) = await new LogIn(settings, identity.ClientId, identity.AvailabilityTopic, keepsSession: true).RunAsync(starting.Token);
        shortfalls.NoteConnection(connAck, packets.StatedSessionExpirySeconds, Subscriptions, HadSession, settings.Publish);
        using var opened = new Connection(packets, connAck, this, time);
        Task running = opened.RunAsync();
        try
        {
            // Without a time limit: the answer comes behind the messages that the session holds, however slowly we take them.
            Task<List<Subscription>> subscribing = RenewSessionAsync(opened, connAck, cancel);
            await ((Task)subscribing).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (subscribing.IsCompletedSuccessfully)
            {
                connection = opened;
                log.LogInformation("Connected to the MQTT broker {Broker}.", Status.Broker);
                await AnnounceAsync(opened, online: true, cancel);
                List<Subscription> refused = await subscribing;
                SetConnected(refused.Count > 0 ? lastRefusal : null);
                await RetryAsync(opened, connAck, refused, running, cancel);
            }

            await running.WaitAsync(cancel);
        }
        catch (OperationCanceledException) when (cancel.IsCancellationRequested)
        {
            using var disconnecting = new CancellationTokenSource(DisconnectTimeout, time);
            await AnnounceAsync(opened, online: false, disconnecting.Token);
            await opened.DisconnectAsync(disconnecting.Token);
            await running.WaitAsync(disconnecting.Token);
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

    /// <summary>Subscribes, and returns the subscriptions that the broker refused.</summary>
    private async Task<List<Subscription>> SubscribeAsync(Connection opened, MqttConnAckPacket connAck, IEnumerable<Subscription> wanted, CancellationToken cancel)
    {
        List<Subscription> refused = [];
        foreach (Subscription subscription in wanted)
        {
            bool isOwedRetained = FiltersOwedRetained.Contains(subscription.Filter.Text);
            var filter = new MqttTopicFilter
            {
                Topic = subscription.Filter.Text,
                QualityOfServiceLevel = MqttQualityOfServiceLevel.AtLeastOnce,
                RetainHandling = (MqttRetainHandling)(isOwedRetained ? RetainedMessages.EveryTime : subscription.Retained),

                // Or a source on "#" would be sent all that we publish. A shared subscription may not ask for this.
                NoLocal = opened.IsVersion5 && !subscription.Filter.IsShared,
            };
            bool isIdentified = connAck.SubscriptionIdentifiersAvailable && OverlapDuplicates.Overlapping(Subscriptions).Any(other => other.Text == filter.Topic);
            var request = new MqttSubscribePacket { TopicFilters = [filter], SubscriptionIdentifier = isIdentified ? OverlapDuplicates.IdentifierOf(subscription.Filter) : 0 };
            MqttSubscribeReasonCode answer = await opened.AskAsync(request, cancel) is MqttSubAckPacket { ReasonCodes: [var code] } ? code : MqttSubscribeReasonCode.UnspecifiedError;
            if (answer > MqttSubscribeReasonCode.GrantedQoS2)
            {
                refused.Add(subscription);
                lastRefusal = $"The MQTT broker {Status.Broker} refused the subscription to '{filter.Topic}' ({LogIn.InWords(answer.ToString())}); check its access rules.";
                continue;
            }

            FiltersOwedRetained = [.. FiltersOwedRetained.Where(text => text != filter.Topic)];
            shortfalls.NoteGrant(filter.Topic, answer);
        }

        return refused;
    }

    private async Task<List<Subscription>> RenewSessionAsync(Connection opened, MqttConnAckPacket connAck, CancellationToken cancel)
    {
        List<Subscription> refused = await SubscribeAsync(opened, connAck, Subscriptions, cancel);
        HadSession = refused.Count < Subscriptions.Count;
        if (StaleFilters.Count > 0)
        {
            await opened.AskAsync(new MqttUnsubscribePacket { TopicFilters = [.. StaleFilters] }, cancel);
        }

        if (refused.Count > 0)
        {
            warnings.Warn(lastRefusal!);
        }

        return refused;
    }

    /// <summary>Asks again, ever less often, until all are granted or the connection ends.</summary>
    private async Task RetryAsync(Connection opened, MqttConnAckPacket connAck, List<Subscription> refused, Task running, CancellationToken cancel)
    {
        for (TimeSpan pause = FirstSubscribePause; refused.Count > 0; pause = Pauses.Doubled(pause, LongestSubscribePause))
        {
            if (await Task.WhenAny(running, Task.Delay(pause, time, cancel)) == running)
            {
                return;
            }

            cancel.ThrowIfCancellationRequested();
            refused = await SubscribeAsync(opened, connAck, refused, cancel);
            SetProblem(refused.Count > 0 ? lastRefusal : null);
        }
    }
}
