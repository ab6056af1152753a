using System.Buffers.Binary;
using System.Net.Sockets;
using EdgeNode.Core;

namespace EdgeNode.Sensors.Modbus;

/// <summary>Modbus TCP: a transaction id, a zero and a length, 16 bits each, before the unit. Each read of a source has a connection of its own.</summary>
internal sealed class TcpLink(Socket socket, TimeSpan replyTimeout) : IModbusLink
{
    private const int HeaderBytes = 6;

    /// <summary>It keeps counting across connections, because a gateway may pass a late reply to the next.</summary>
    private static int lastTransaction;

    public static TcpLink Connect(string host, int port, TimeSpan replyTimeout, CancellationToken abandoned)
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true, ReceiveTimeout = Math.Max(1, (int)replyTimeout.TotalMilliseconds) };
        try
        {
            socket.ConnectAsync(host, port, abandoned).AsTask().GetAwaiter().GetResult();
            return new TcpLink(socket, replyTimeout);
        }
        catch (Exception error) when (error is SocketException or OperationCanceledException)
        {
            socket.Dispose();
            throw new SensorException($"It cannot be reached: {error.Message.TrimEnd('.')}.", "Check 'address', and that Modbus TCP is turned on in the device.");
        }
    }

    public byte[] Exchange(ReadRequest request)
    {
        int transaction = Interlocked.Increment(ref lastTransaction);
        byte[] body = request.ToBytes();
        byte[] sent = [(byte)(transaction >> 8), (byte)transaction, 0, 0, 0, (byte)body.Length, .. body];
        try
        {
            socket.Send(sent);
            byte[] header = Receive(HeaderBytes);

            // The length's high byte is among these, since no reply has 256 bytes.
            if (!header.AsSpan().StartsWith(sent.AsSpan(0, HeaderBytes - 1)))
            {
                throw ReadRequest.ForeignReply();
            }

            byte[] reply = Receive(BinaryPrimitives.ReadUInt16BigEndian(header.AsSpan(4)));
            request.Check(reply);
            return reply;
        }
        catch (SocketException error) when (error.SocketErrorCode is SocketError.TimedOut or SocketError.WouldBlock)
        {
            throw new SensorException($"It has not replied within {Durations.Format(replyTimeout)}.", "Check 'unit', or raise 'timeout'.");
        }
    }

    public void Dispose() => socket.Dispose();

    private byte[] Receive(int count)
    {
        byte[] bytes = new byte[count];
        for (int filled = 0; filled < count;)
        {
            int more = socket.Receive(bytes.AsSpan(filled));
            filled += more > 0 ? more : throw new SensorException("It closed the connection.", "Check that it has room for one more Modbus client.");
        }

        return bytes;
    }
}
