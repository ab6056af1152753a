namespace EdgeNode.Mqtt.Embedded;

/// <summary>Subscriptions by the levels of their filters, so that a message meets only those that match it.</summary>
internal sealed class SubscriptionTree
{
    private readonly Dictionary<string, SubscriptionTree> children = [];
    private readonly List<ClientSubscription> here = [];

    /// <summary>Sets a session's subscription to a filter, or with null removes it.</summary>
    public void Set(ReadOnlySpan<string> levels, Session session, ClientSubscription? subscription)
    {
        if (levels.IsEmpty)
        {
            here.RemoveAll(other => other.Session == session);
            if (subscription is not null)
            {
                here.Add(subscription);
            }

            return;
        }

        SubscriptionTree child = children.GetValueOrDefault(levels[0]) ?? new SubscriptionTree();
        children[levels[0]] = child;
        child.Set(levels[1..], session, subscription);
        if (child.here.Count + child.children.Count == 0)
        {
            children.Remove(levels[0]);
        }
    }

    /// <summary>Adds the subscriptions that match a topic. No wildcard matches a first level that begins with <c>$</c>.</summary>
    public void Match(ReadOnlySpan<char> topic, List<ClientSubscription> found, bool isFirstLevel = true)
    {
        if (children.Count == 0)
        {
            return;
        }

        int slash = topic.IndexOf('/');
        if (!(isFirstLevel && topic.StartsWith('$')))
        {
            found.AddRange(children.GetValueOrDefault("#")?.here ?? []);
            children.GetValueOrDefault("+")?.MatchRest(topic, slash, found);
        }

        if (children.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(slash < 0 ? topic : topic[..slash], out SubscriptionTree? exact))
        {
            exact.MatchRest(topic, slash, found);
        }
    }

    private void MatchRest(ReadOnlySpan<char> topic, int slash, List<ClientSubscription> found)
    {
        if (slash >= 0)
        {
            Match(topic[(slash + 1)..], found, isFirstLevel: false);
            return;
        }

        // "a/#" matches "a" too.
        found.AddRange(here);
        found.AddRange(children.GetValueOrDefault("#")?.here ?? []);
    }
}
