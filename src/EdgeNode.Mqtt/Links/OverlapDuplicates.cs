using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;

namespace EdgeNode.Mqtt.Links;

/// <summary>
/// A broker may send a message once for each filter that matches it. Each subscription has an identifier, so a duplicate is known by
/// having the same topic and payload and another identifier. A message that a sender repeats comes with the same one.
/// </summary>
internal sealed class OverlapDuplicates(IReadOnlyList<Subscription> subscriptions)
{
    private const int MaxTopics = 8192;
    private const uint MaxIdentifier = (1 << 28) - 1;

    private readonly TopicFilter[] overlapping = Overlapping(subscriptions);
    private readonly Dictionary<string, Seen> lastOnTopic = [];

    /// <summary>The filters that share a topic with another.</summary>
    public static TopicFilter[] Overlapping(IReadOnlyList<Subscription> subscriptions) =>
        [.. subscriptions.Where(one => subscriptions.Any(other => other != one && other.Filter.Overlaps(one.Filter))).Select(one => one.Filter)];

    /// <summary>It follows from the filter alone, so it also holds for what the session queued before a restart.</summary>
    public static uint IdentifierOf(TopicFilter filter) => (BinaryPrimitives.ReadUInt32BigEndian(SHA256.HashData(Encoding.UTF8.GetBytes(filter.Text))) % MaxIdentifier) + 1;

    public bool IsDuplicate(Message message, List<uint>? identifiers)
    {
        if (overlapping.Length == 0 || identifiers is not [uint identifier] || overlapping.Count(filter => filter.Matches(message.Topic)) < 2)
        {
            return false;
        }

        byte[] digest = SHA256.HashData(message.Payload.Span);
        if (lastOnTopic.TryGetValue(message.Topic, out Seen? seen) && seen.Digest.AsSpan().SequenceEqual(digest) && !seen.Identifiers.Contains(identifier)
            && seen.Identifiers.Count < overlapping.Length)
        {
            seen.Identifiers.Add(identifier);
            return true;
        }

        if (lastOnTopic.Count == MaxTopics)
        {
            lastOnTopic.Clear();
        }

        lastOnTopic[message.Topic] = new Seen(digest, [identifier]);
        return false;
    }

    private sealed record Seen(byte[] Digest, List<uint> Identifiers);
}
