using System.Buffers;
using System.Buffers.Binary;
using System.Net.WebSockets;
using System.Text;
using MQTTnet.Adapter;
using MQTTnet.Formatter;
using MQTTnet.Packets;
using MQTTnet.Protocol;

namespace EdgeNode.Mqtt.Links;

/// <summary>
/// MQTT packets over a stream, coded by MQTTnet. Its own framing allocates whatever length a peer claims and makes three
/// system calls for each packet; this one has a limit, and reads and writes many packets at once.
/// Whatever goes wrong is an <see cref="IOException"/>.
/// </summary>
internal sealed class PacketStream(Stream stream, MqttProtocolVersion version, int bufferBytes) : IDisposable
{
    /// <summary>Room for the largest batch with its head.</summary>
    public const int MaxPacketBytes = MaxBatchBytes + (64 << 10);

    private const int MaxBatchBytes = 2 << 20;

    /// <summary>The longest topic with its length and a packet identifier, and the limit of every packet but PUBLISH.</summary>
    private const int MaxHeaderBytes = 2 + ushort.MaxValue + 2;

    private const int ConnAckType = 2, PublishType = 3, DisconnectType = 14;

    /// <summary>For a server, the version is unknown until the first packet.</summary>
    private readonly MqttPacketFormatterAdapter formatter = version == MqttProtocolVersion.Unknown ? new(NewWriter()) : new(version, NewWriter());
    private readonly byte[] buffer = new byte[bufferBytes];
    private readonly SemaphoreSlim writing = new(1);
    private int start;
    private int end;

    /// <summary>Whether the last packet was a PUBLISH above the limit, of which only the topic and identifier were kept.</summary>
    private bool oversize;

    public bool IsVersion5 => formatter.ProtocolVersion == MqttProtocolVersion.V500;

    /// <summary>Counts reads from the stream, so that a watchdog can tell a slow packet from a dead peer.</summary>
    public int Reads { get; private set; }

    /// <summary>The session expiry in the last CONNACK or DISCONNECT. MQTTnet gives 0 both where that is stated and where none is.</summary>
    public uint? StatedSessionExpirySeconds { get; private set; }

    public Message ToMessage(MqttPublishPacket lastRead) => new(lastRead.Topic, lastRead.Payload.IsSingleSegment ? lastRead.Payload.First : lastRead.Payload.ToArray())
    {
        Acknowledged = lastRead.QualityOfServiceLevel != MqttQualityOfServiceLevel.AtMostOnce,
        Retained = lastRead.Retain,
        Oversize = oversize,
    };

    public async ValueTask<MqttPacket> ReadAsync(CancellationToken cancel)
    {
        byte header = await ReadByteAsync(cancel);
        int type = header >> 4;
        int length = 0;
        for (int shift = 0, next = 0x80; next >= 0x80; shift += 7)
        {
            next = shift < 28 ? await ReadByteAsync(cancel) : throw NotMqtt();
            length |= (next & 0x7F) << shift;
        }

        bool isPublish = type == PublishType && formatter.ProtocolVersion != MqttProtocolVersion.Unknown;
        oversize = length > (isPublish ? MaxPacketBytes : MaxHeaderBytes);
        if (oversize && !isPublish)
        {
            throw NotMqtt();
        }

        byte[] body = new byte[oversize ? MaxHeaderBytes : length];
        for (int read = 0; read < length;)
        {
            await FillAsync(cancel);
            int count = Math.Min(end - start, (read < body.Length ? body.Length : length) - read);
            if (read < body.Length)
            {
                buffer.AsSpan(start, count).CopyTo(body.AsSpan(read));
            }

            start += count;
            read += count;
        }

        if (type is ConnAckType or DisconnectType && IsVersion5)
        {
            int propertiesAt = type == ConnAckType ? 2 : 1;
            StatedSessionExpirySeconds = SessionExpiryProperty.FindIn(body.AsSpan(Math.Min(body.Length, propertiesAt)));
        }

        return oversize ? DecodeOversize(header, body) : Decode(new ReceivedMqttPacket(header, body, length + 2));
    }

    public Task WriteAsync(MqttPacket packet, CancellationToken cancel) => WriteAsync([packet], cancel);

    public async Task WriteAsync(IReadOnlyList<MqttPacket> packets, CancellationToken cancel)
    {
        await writing.WaitAsync(cancel);
        try
        {
            var output = new ArrayBufferWriter<byte>();
            foreach (MqttPacket packet in packets)
            {
                output.Write(formatter.Encode(packet).Join());
                formatter.Cleanup();
            }

            await stream.WriteAsync(output.WrittenMemory, cancel);
        }
        catch (Exception error) when (error is WebSocketException or ObjectDisposedException)
        {
            throw Closed();
        }
        finally
        {
            writing.Release();
        }
    }

    public void Dispose() => stream.Dispose();

    private async ValueTask<byte> ReadByteAsync(CancellationToken cancel)
    {
        await FillAsync(cancel);
        return buffer[start++];
    }

    private async ValueTask FillAsync(CancellationToken cancel)
    {
        if (start < end)
        {
            return;
        }

        try
        {
            int count = await stream.ReadAsync(buffer, cancel);
            if (count == 0)
            {
                throw Closed();
            }

            start = 0;
            end = count;
            Reads++;
        }
        catch (Exception error) when (error is WebSocketException or ObjectDisposedException)
        {
            throw Closed();
        }
    }

    private MqttPacket Decode(ReceivedMqttPacket packet)
    {
        try
        {
            if (formatter.ProtocolVersion == MqttProtocolVersion.Unknown)
            {
                formatter.DetectProtocolVersion(packet);
            }

            return formatter.Decode(packet) ?? throw NotMqtt();
        }
        catch (Exception error) when (error is not IOException)
        {
            // The decoder meets bad bytes with exceptions of many types.
            throw NotMqtt(error);
        }
    }

    private static MqttPublishPacket DecodeOversize(byte header, ReadOnlySpan<byte> body)
    {
        int topicBytes = BinaryPrimitives.ReadUInt16BigEndian(body);
        return new MqttPublishPacket
        {
            Topic = Encoding.UTF8.GetString(body.Slice(2, topicBytes)),
            PacketIdentifier = BinaryPrimitives.ReadUInt16BigEndian(body[(2 + topicBytes)..]),
            QualityOfServiceLevel = (MqttQualityOfServiceLevel)((header >> 1) & 3),
            Retain = (header & 1) != 0,
        };
    }

    private static MqttBufferWriter NewWriter() => new(bufferSize: 256, maxBufferSize: 4096);

    private static EndOfStreamException Closed() => new("the other side closed the connection");

    private static IOException NotMqtt(Exception? cause = null) => new("the other side does not speak MQTT; check the port, and whether it expects TLS or WebSockets", cause);
}
