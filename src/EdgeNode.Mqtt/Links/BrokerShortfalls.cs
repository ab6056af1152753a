using EdgeNode.Codec;
using EdgeNode.Core;
using Microsoft.Extensions.Logging;
using MQTTnet.Packets;
using MQTTnet.Protocol;

namespace EdgeNode.Mqtt.Links;

/// <summary>What the node promises and a broker's answers show not to hold there. Each is logged once, and listed for <c>status</c>.</summary>
internal sealed class BrokerShortfalls(ILogger log, TimeProvider time)
{
    private static readonly TimeSpan LossIsShownFor = TimeSpan.FromDays(1);

    private readonly HashSet<string> logged = [];
    private volatile Problem[] standing = [];
    private volatile Loss? loss;

    public IEnumerable<Problem> All => loss is { } last && time.GetElapsedTime(last.Timestamp) < LossIsShownFor ? [last.Problem, .. standing] : standing;

    public void NoteConnection(MqttConnAckPacket connAck, uint? sessionSeconds, IReadOnlyList<Subscription> subscriptions, bool hadSession, bool publishes)
    {
        standing = [];
        if (subscriptions.Count > 0 && hadSession && !connAck.IsSessionPresent)
        {
            long wholeSecondNanos = UnixNanos.From(time.GetUtcNow()) / UnixNanos.PerSecond * UnixNanos.PerSecond;
            loss = new Loss(time.GetTimestamp(), new Problem(
                $"At {UnixNanos.Format(wholeSecondNanos)} the MQTT broker had lost the node's session, and with it any messages from while the node was away.",
                "Have the broker keep its sessions: for Mosquitto, set 'persistence true'."));
            log.LogWarning("{What} {Remedy}", loss.Problem.What, loss.Problem.Remedy);
        }

        if (subscriptions.Count > 0 && sessionSeconds < uint.MaxValue)
        {
            Add($"The MQTT broker keeps the node's session for only {sessionSeconds} seconds, so messages are lost in a longer absence.", "Raise its limit on session expiry.");
        }

        if (publishes && connAck.MaximumQoS == MqttQualityOfServiceLevel.AtMostOnce)
        {
            Add("The MQTT broker takes only QoS 0, so it does not confirm what the node publishes, and a batch may be lost on the way.", "Allow QoS 1 at the broker.");
        }

        if (publishes && !connAck.RetainAvailable)
        {
            Add("The MQTT broker retains nothing, so a later subscriber sees neither the node's state nor its entities.", "Allow retained messages at the broker.");
        }

        if (!connAck.SubscriptionIdentifiersAvailable && OverlapDuplicates.Overlapping(subscriptions) is [TopicFilter filter, ..])
        {
            Add($"The filter '{filter.Text}' overlaps another, and this MQTT broker does not say which one a message is for. If it sends one for each, that is recorded twice.",
                "Use MQTT 5, or one filter that covers both, with 'exclude'.");
        }
    }

    public void NoteGrant(string filter, MqttSubscribeReasonCode granted)
    {
        if (granted == MqttSubscribeReasonCode.GrantedQoS0)
        {
            Add($"The MQTT broker grants only QoS 0 for '{filter}', so messages are lost while the node is away or its disk is full.", "Allow QoS 1 at the broker.");
        }
    }

    private void Add(string what, string remedy)
    {
        standing = [.. standing, new Problem(what, remedy)];
        if (logged.Add(what))
        {
            log.LogWarning("{What} {Remedy}", what, remedy);
        }
    }

    private sealed record Loss(long Timestamp, Problem Problem);
}
