using MQTTnet.Packets;
using MQTTnet.Protocol;

namespace EdgeNode.Mqtt.Embedded;

internal sealed record ClientSubscription(Session Session, MqttTopicFilter Filter, uint Identifier);

/// <summary>The subscriptions of all sessions, up to a limit. The <see cref="Router"/>'s lock guards it.</summary>
internal sealed class SubscriptionTable
{
    /// <summary>For the levels of all filters together.</summary>
    private const int MaxFilterLevels = 65_536;

    private readonly SubscriptionTree tree = new();
    private int filterLevels;

    /// <summary>Adds or replaces a subscription. Returns the QoS that it grants, or why it refuses.</summary>
    public MqttSubscribeReasonCode Add(ClientSubscription subscription)
    {
        (Session session, MqttTopicFilter filter, _) = subscription;
        if (filter.Topic is null || !TopicFilter.IsValid(filter.Topic) || filter.QualityOfServiceLevel > MqttQualityOfServiceLevel.ExactlyOnce)
        {
            return MqttSubscribeReasonCode.TopicFilterInvalid;
        }

        string[] levels = filter.Topic.Split('/');
        if (levels[0] == "$share")
        {
            return MqttSubscribeReasonCode.SharedSubscriptionsNotSupported;
        }

        int addedLevels = session.Filters.Contains(filter.Topic) ? 0 : levels.Length;
        if (filterLevels + addedLevels > MaxFilterLevels)
        {
            return MqttSubscribeReasonCode.QuotaExceeded;
        }

        session.Filters.Add(filter.Topic);
        filterLevels += addedLevels;
        tree.Set(levels, session, subscription);
        return (MqttSubscribeReasonCode)filter.QualityOfServiceLevel;
    }

    /// <summary>Returns whether the session had that subscription.</summary>
    public bool Remove(Session session, string filter)
    {
        if (!session.Filters.Remove(filter))
        {
            return false;
        }

        string[] levels = filter.Split('/');
        tree.Set(levels, session, null);
        filterLevels -= levels.Length;
        return true;
    }

    /// <inheritdoc cref="SubscriptionTree.Match"/>
    public void Match(string topic, List<ClientSubscription> found) => tree.Match(topic, found);
}
