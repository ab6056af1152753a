using EdgeNode.Formats;
using MQTTnet.Packets;
using MQTTnet.Protocol;

namespace EdgeNode.Mqtt.Embedded;

/// <summary>Fills and empties the sessions' queues, and keeps them within their limits in bytes. The <see cref="Router"/>'s lock guards it.</summary>
internal sealed class DeliveryQueues(TimeProvider time, LogThrottle warnings)
{
    public const int MaxSessionBytes = 8 << 20;

    /// <summary>For all queues together. Absent clients may fill half, so that they never crowd out those that are there.</summary>
    private const int MaxQueuedBytes = 20 << 20;

    private const int BytesPerWrite = 64 << 10;

    private long queuedBytes;
    private long undelivered;

    /// <summary>How many messages were dropped. It can be read without the lock.</summary>
    public long Undelivered => Interlocked.Read(ref undelivered);

    /// <summary>Queues a message for a session, or drops it if there is no room. <paramref name="spareBytes"/> raises the limits.</summary>
    public void Enqueue(Session session, Delivery delivery, long spareBytes)
    {
        Published message = delivery.Message;
        if (session.Client is null && delivery.QualityOfService == MqttQualityOfServiceLevel.AtMostOnce)
        {
            return;
        }

        // A client that has taken all so far gets the next message, however full the others' queues are.
        long addedBytes = BytesToHold(message);
        long roomBytes = session.Client is null ? MaxQueuedBytes / 2 : MaxQueuedBytes + spareBytes + (session.QueuedBytes < BytesPerWrite ? MaxSessionBytes : 0);
        if (session.QueuedBytes + message.Bytes > MaxSessionBytes + spareBytes || queuedBytes + addedBytes > roomBytes)
        {
            Interlocked.Increment(ref undelivered);
            warnings.Warn($"The embedded MQTT broker dropped a message on {Names.Quote(message.Packet.Topic)} for {Names.Quote(session.Id)}, whose queue is full.");
            return;
        }

        message.Holders++;
        queuedBytes += addedBytes;
        session.QueuedBytes += message.Bytes;
        session.Unsent.Enqueue(delivery);
        session.Client?.HasPackets.Set();
    }

    /// <summary>The packets that may go to a session's client now: first those to repeat, then new ones.</summary>
    public List<MqttPacket> TakePackets(Session session)
    {
        EmbeddedClient client = session.Client!;
        List<MqttPacket> packets = [];
        long bytes = 0;
        while (bytes < BytesPerWrite && session.InFlight.Count - session.ToRepeat.Count < client.Window && session.ToRepeat.Count + session.Unsent.Count > 0)
        {
            bool isRepeat = session.ToRepeat.Count > 0;
            Delivery next = isRepeat ? session.ToRepeat.Dequeue() : session.Unsent.Dequeue();

            // A delivery that has begun is finished, even once the message has expired.
            uint? secondsLeft = next.Message.SecondsLeft(time) ?? (isRepeat ? 1 : null);
            if (secondsLeft is null || next.Message.WireBytes > client.MaxPacketBytes)
            {
                if (!isRepeat || session.InFlight.Remove(next))
                {
                    Release(session, next);
                }

                continue;
            }

            if (next.QualityOfService == MqttQualityOfServiceLevel.AtMostOnce)
            {
                Release(session, next);
            }
            else if (!isRepeat)
            {
                next.PacketIdentifier = session.NextIdentifier();
                session.InFlight.Add(next);
            }

            packets.Add(next.ToPacket(secondsLeft.Value, isRepeat));
            bytes += next.Message.WireBytes;
        }

        return packets;
    }

    /// <summary>Ends a delivery that the client has acknowledged, which makes room for the next.</summary>
    public void Complete(Session session, ushort identifier)
    {
        if (session.FindInFlight(identifier) is { } done && !session.ToRepeat.Contains(done))
        {
            session.InFlight.Remove(done);
            Release(session, done);
            session.Client!.HasPackets.Set();
        }
    }

    /// <summary>Frees the room of a session that has ended.</summary>
    public void ReleaseAll(Session session)
    {
        foreach (Delivery delivery in session.Unsent.Concat(session.InFlight))
        {
            Release(session, delivery);
        }
    }

    /// <summary>What one more place in a queue costs. The message itself counts once, however many queues hold it.</summary>
    private static long BytesToHold(Published message) => (Published.OverheadBytes / 2) + (message.Holders == 0 ? message.Bytes : 0);

    private void Release(Session session, Delivery delivery)
    {
        delivery.Message.Holders--;
        queuedBytes -= BytesToHold(delivery.Message);
        session.QueuedBytes -= delivery.Message.Bytes;
    }
}
