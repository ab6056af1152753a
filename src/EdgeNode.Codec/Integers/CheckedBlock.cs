using System.Buffers;
using System.Buffers.Binary;

namespace EdgeNode.Codec;

/// <summary>A length in <see cref="Leb128"/>, that many bytes, and the <see cref="Crc32C"/> of both, little-endian.</summary>
public static class CheckedBlock
{
    /// <summary>The bytes of a block with a payload of the given length.</summary>
    public static int Length(int payloadLength) => checked(Leb128.Length((ulong)payloadLength) + payloadLength + sizeof(uint));

    /// <summary>Writes a block and returns its length.</summary>
    /// <exception cref="ArgumentException">The destination is too short.</exception>
    public static int Write(Span<byte> destination, ReadOnlySpan<byte> payload)
    {
        Destination.Require(destination, Length(payload.Length));
        int length = LengthPrefixed.WriteBytes(destination, payload);
        BinaryPrimitives.WriteUInt32LittleEndian(destination[length..], Crc32C.Compute(destination[..length]));
        return length + sizeof(uint);
    }

    /// <summary>Writes a block, in as many pieces as the output's buffers need.</summary>
    public static void Write(IBufferWriter<byte> output, ReadOnlySpan<byte> payload)
    {
        Span<byte> prefix = stackalloc byte[Leb128.MaxLength];
        uint checksum = Crc32C.Append(Crc32C.Compute(prefix[..Leb128.Write(prefix, (ulong)payload.Length)]), payload);
        LengthPrefixed.WriteBytes(output, payload);
        FixedWidth.Write(output, checksum, sizeof(uint), ByteOrder.LittleEndian);
    }

    /// <summary>Reads a payload as a slice of <paramref name="source"/>. More than <paramref name="maxBytes"/> is an overflow.</summary>
    public static DecodeStatus Read(ReadOnlySpan<byte> source, int maxBytes, out ReadOnlySpan<byte> payload, out int length)
    {
        payload = default;
        length = 0;
        DecodeStatus status = LengthPrefixed.ReadBytes(source, maxBytes, out ReadOnlySpan<byte> bytes, out int covered);
        if (covered == 0)
        {
            return status;
        }

        if (!BinaryPrimitives.TryReadUInt32LittleEndian(source[covered..], out uint checksum))
        {
            return DecodeStatus.NeedMoreData;
        }

        if (checksum != Crc32C.Compute(source[..covered]))
        {
            return DecodeStatus.Corrupt;
        }

        payload = bytes;
        length = covered + sizeof(uint);
        return status;
    }
}
