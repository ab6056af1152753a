using System.Buffers.Binary;
using EdgeNode.Chain;
using K4os.Compression.LZ4;

namespace EdgeNode.Network.Messages;

/// <summary>One message: flags, command, and a payload with its length. Ours are never compressed.</summary>
internal sealed record Frame(Command Command, byte[] Payload)
{
    /// <summary>Twice what the public networks allow. The protocol's own 32 MiB would let a few peers fill a small board's memory.</summary>
    public const int MaxBlockBytes = 4 << 20;

    public const int MaxOtherBytes = 512 << 10;

    private const byte Compressed = 1;

    public Frame(Command command, Action<WireWriter> write)
        : this(command, WireWriter.ToArray(write))
    {
    }

    /// <param name="stream">The link.</param>
    /// <param name="admit">Told the command and each of its lengths before any memory is taken. It throws to refuse.</param>
    /// <param name="stop">Ends the wait.</param>
    public static async Task<Frame> ReadAsync(Stream stream, Action<Command, int> admit, CancellationToken stop)
    {
        byte[] start = new byte[3 + sizeof(ulong)];
        await stream.ReadExactlyAsync(start.AsMemory(0, 3), stop);
        await stream.ReadExactlyAsync(start.AsMemory(3, start[2] switch { 0xFD => 2, 0xFE => 4, 0xFF => 8, _ => 0 }), stop);
        var command = (Command)start[1];
        byte[] Allocate(ulong length)
        {
            int limit = command == Command.Block ? MaxBlockBytes : MaxOtherBytes;
            admit(command, length <= (ulong)limit ? (int)length : throw new InvalidDataException($"A message of {length} bytes is above the limit of {limit}."));
            return new byte[length];
        }

        byte[] payload = Allocate(new WireReader(start.AsSpan(2)).ReadVarInt());
        await stream.ReadExactlyAsync(payload, stop);
        if ((start[0] & Compressed) == 0)
        {
            return new Frame(command, payload);
        }

        byte[]? unpacked = payload.Length > sizeof(uint) ? Allocate(BinaryPrimitives.ReadUInt32LittleEndian(payload)) : null;
        return unpacked is not null && LZ4Codec.Decode(payload.AsSpan(sizeof(uint)), unpacked) == unpacked.Length
            ? new Frame(command, unpacked)
            : throw new InvalidDataException("A compressed message is not valid LZ4.");
    }

    public T Parse<T>(WireRead<T> read) => WireReader.Whole(Payload, read, "message");

    public byte[] ToArray() => WireWriter.ToArray(writer =>
    {
        writer.WriteByte(0);
        writer.WriteByte((byte)Command);
        writer.WriteVarBytes(Payload);
    });
}
