using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;

namespace EdgeNode.Mqtt.Embedded;

/// <summary>
/// The embedded broker's retained messages. Of one that the node can write again it keeps only the source, under the hash of the
/// topic: announcing 5,000 channels to Home Assistant would otherwise hold 6 MB. The <see cref="Router"/>'s lock guards it.
/// </summary>
internal sealed class RetainedStore
{
    public const int MaxBytes = 8 << 20;

    private readonly Dictionary<string, Published> messages = [];
    private readonly Dictionary<Guid, (IMessageSource Source, long Bytes)> sources = [];
    private long bytes;

    /// <summary>Replaces what its topic had, and returns false if there is no room for it. An empty message only removes.</summary>
    public bool TryKeep(Published message, IMessageSource? source)
    {
        string topic = message.Packet.Topic;
        Guid hash = MemoryMarshal.Read<Guid>(SHA256.HashData(Encoding.UTF8.GetBytes(topic)));
        bytes -= messages.Remove(topic, out Published? old) ? old.Bytes : 0;
        bytes -= sources.Remove(hash, out var oldSource) ? oldSource.Bytes : 0;
        if (message.Packet.Payload.IsEmpty)
        {
            return true;
        }

        if (bytes + message.Bytes > MaxBytes)
        {
            return false;
        }

        if (source is null)
        {
            messages[topic] = message;
        }
        else
        {
            sources[hash] = (source, message.Bytes);
        }

        bytes += message.Bytes;
        return true;
    }

    public IEnumerable<Published> Matching(TopicFilter filter, long timestamp) => messages.Values
        .Where(message => filter.Matches(message.Packet.Topic))
        .Concat(sources.Values
            .Where(kept => kept.Source.Scope.Overlaps(filter) && filter.Matches(kept.Source.Topic))
            .Select(kept => new Published(Published.PacketOf(kept.Source.Write()), timestamp)));
}
