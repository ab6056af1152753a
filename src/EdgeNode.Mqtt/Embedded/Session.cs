using MQTTnet.Packets;

namespace EdgeNode.Mqtt.Embedded;

/// <summary>What the broker keeps for one client id. The <see cref="Router"/>'s lock guards it.</summary>
internal sealed class Session(string id)
{
    private ushort lastIdentifier;

    public string Id => id;

    /// <summary>Null while the client is away.</summary>
    public EmbeddedClient? Client { get; set; }

    public long LeftAt { get; set; }

    public uint ExpirySeconds { get; set; }

    public MqttPublishPacket? Will { get; set; }

    public uint WillDelaySeconds { get; set; }

    /// <summary>Runs while the client is away, until its will or the session's end is due.</summary>
    public ITimer? Timer { get; set; }

    public HashSet<string> Filters { get; } = [];

    public Queue<Delivery> Unsent { get; } = new();

    /// <summary>Sent and not acknowledged, the oldest first.</summary>
    public List<Delivery> InFlight { get; } = [];

    /// <summary>Those of them that the present connection has not been sent.</summary>
    public Queue<Delivery> ToRepeat { get; set; } = new();

    public long QueuedBytes { get; set; }

    /// <summary>The client's messages of QoS 2 that it has not released, each with the wait for its sync. Only its connection uses this.</summary>
    public Dictionary<int, Task> Received { get; } = [];

    public Delivery? FindInFlight(ushort identifier) => InFlight.Find(delivery => delivery.PacketIdentifier == identifier);

    public ushort NextIdentifier()
    {
        do
        {
            lastIdentifier++;
        }
        while (lastIdentifier == 0 || FindInFlight(lastIdentifier) is not null);
        return lastIdentifier;
    }
}
