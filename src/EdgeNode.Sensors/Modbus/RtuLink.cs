using System.Buffers.Binary;
using System.Collections.Concurrent;
using EdgeNode.Core;
using EdgeNode.Sensors.Serial;

namespace EdgeNode.Sensors.Modbus;

/// <summary>
/// Modbus RTU: a CRC after each message, low byte first. The port is locked for one read of a source, so sources and
/// processes take turns. A reply does not name its request, so a late one shows only by the second reply that follows it.
/// </summary>
internal sealed class RtuLink(SerialPort port, SerialSettings settings, TimeSpan replyTimeout, CancellationToken abandoned) : IModbusLink
{
    private const int CrcBytes = 2;

    /// <summary>After a failure, the line must be silent for this many reply time-outs before a reply is accepted.</summary>
    private const int SilentTimeouts = 2;

    private static readonly TimeSpan TryPortEvery = TimeSpan.FromMilliseconds(5);

    /// <summary>The units, by port, that may still send a reply to an earlier request.</summary>
    private static readonly ConcurrentDictionary<string, string> Unanswered = [];

    /// <summary>The silence between messages: the protocol's 3.5 characters, and longer if there is time, since meters are slow to listen again.</summary>
    private readonly TimeSpan pause = TimeSpan.FromMilliseconds(Math.Max(2 + (3.5 * 11 * 1000 / settings.Baud), Math.Min(60, replyTimeout.TotalMilliseconds / 16)));

    public static RtuLink WaitForTurn(SerialSettings settings, TimeSpan replyTimeout, CancellationToken abandoned)
    {
        while (true)
        {
            if (SerialPort.TryOpen(settings) is { } port)
            {
                return new RtuLink(port, settings, replyTimeout, abandoned);
            }

            Thread.Sleep(TryPortEvery);
            abandoned.ThrowIfCancellationRequested();
        }
    }

    public byte[] Exchange(ReadRequest request)
    {
        string unit = $"{settings.Path} {request.Unit}";
        bool mayComeLate = !Unanswered.TryAdd(unit, unit);
        byte[] body = request.ToBytes();
        ushort crc = Crc16.Modbus(body);
        port.DiscardInput();
        port.Write([.. body, (byte)crc, (byte)(crc >> 8)]);

        byte[] reply;
        try
        {
            reply = ReceiveReply();
            request.Check(reply);
        }
        catch (SensorException)
        {
            // The rest of a bad reply must not meet the next source's request.
            SkipUntilSilent(pause);
            throw;
        }

        if (SkipUntilSilent(mayComeLate ? SilentTimeouts * replyTimeout : pause))
        {
            throw ReadRequest.ForeignReply();
        }

        Unanswered.TryRemove(unit, out _);
        return reply;
    }

    public void Dispose() => port.Dispose();

    private byte[] ReceiveReply()
    {
        byte[] header = Receive(ReadRequest.ReplyHeaderBytes, "It has not replied");
        byte[] frame = [.. header, .. Receive(ReadRequest.ReplyBytes(header) - header.Length + CrcBytes, "Its reply has not ended")];
        byte[] reply = frame[..^CrcBytes];
        return Crc16.Modbus(reply) == BinaryPrimitives.ReadUInt16LittleEndian(frame.AsSpan(reply.Length))
            ? reply
            : throw new SensorException("Its reply fails its CRC.", "Check 'baud' and 'parity', the cable, and that no two devices have one 'unit'.");
    }

    private byte[] Receive(int count, string failure)
    {
        byte[] bytes = new byte[count];
        for (int filled = 0; filled < count;)
        {
            int more = port.Read(bytes.AsSpan(filled), replyTimeout, abandoned);
            filled += more > 0 ? more : throw new SensorException($"{failure} within {Durations.Format(replyTimeout)}.", "Check 'unit', 'baud' and 'parity', and that A and B are not swapped.");
        }

        return bytes;
    }

    /// <summary>Whether anything came but zeros, which a transceiver can make as it lets go of the line.</summary>
    private bool SkipUntilSilent(TimeSpan silence)
    {
        Span<byte> skipped = stackalloc byte[256];
        bool heard = false;
        while (port.Read(skipped, heard ? pause : silence, abandoned) is > 0 and int count)
        {
            heard |= skipped[..count].ContainsAnyExcept((byte)0);
        }

        return heard;
    }
}
