using System.Buffers;

namespace EdgeNode.Codec;

/// <summary>
/// Neo's var-int: one byte below 0xFD, or else 0xFD, 0xFE or 0xFF and then 2, 4 or 8 bytes, little-endian.
/// Var-bytes is a var-int length and that many bytes.
/// </summary>
public static class NeoVarInt
{
    /// <summary>The most bytes of a value.</summary>
    public const int MaxLength = 9;

    /// <summary>The bytes that a value takes.</summary>
    public static int Length(ulong value) => value < 0xFD ? 1 : value <= ushort.MaxValue ? 3 : value <= uint.MaxValue ? 5 : MaxLength;

    /// <summary>Writes a value and returns its length.</summary>
    /// <exception cref="ArgumentException">The destination is too short.</exception>
    public static int Write(Span<byte> destination, ulong value)
    {
        int length = Length(value);
        Destination.Require(destination, length);
        destination[0] = length == 1 ? (byte)value : (byte)(0xFD + (length >> 2));
        for (int i = 1; i < length; i++, value >>= 8)
        {
            destination[i] = (byte)value;
        }

        return length;
    }

    /// <summary>Writes a value.</summary>
    public static void Write(IBufferWriter<byte> output, ulong value) => output.Advance(Write(output.GetSpan(Length(value)), value));

    /// <summary>Reads a value from the start of <paramref name="source"/>.</summary>
    public static DecodeStatus Read(ReadOnlySpan<byte> source, out ulong value, out int length)
    {
        (value, length) = (0, 0);
        int needed = source.IsEmpty || source[0] < 0xFD ? 1 : 1 + (2 << (source[0] - 0xFD));
        if (source.Length < needed)
        {
            return DecodeStatus.NeedMoreData;
        }

        length = needed;
        value = needed == 1 ? source[0] : 0UL;
        for (int i = needed - 1; i > 0; i--)
        {
            value = (value << 8) | source[i];
        }

        return Length(value) == length ? DecodeStatus.Done : DecodeStatus.Overlong;
    }

    /// <summary>Writes var-bytes and returns the whole length.</summary>
    /// <exception cref="ArgumentException">The destination is too short.</exception>
    public static int WriteBytes(Span<byte> destination, ReadOnlySpan<byte> bytes)
    {
        Destination.Require(destination, Length((ulong)bytes.Length) + (long)bytes.Length);
        int prefix = Write(destination, (ulong)bytes.Length);
        bytes.CopyTo(destination[prefix..]);
        return prefix + bytes.Length;
    }

    /// <summary>Writes var-bytes.</summary>
    public static void WriteBytes(IBufferWriter<byte> output, ReadOnlySpan<byte> bytes)
    {
        Write(output, (ulong)bytes.Length);
        output.Write(bytes);
    }

    /// <summary>Reads var-bytes as a slice of <paramref name="source"/>. More than <paramref name="maxBytes"/> is an overflow.</summary>
    public static DecodeStatus ReadBytes(ReadOnlySpan<byte> source, int maxBytes, out ReadOnlySpan<byte> bytes, out int length) =>
        LengthPrefixed.Slice(source, Read(source, out ulong count, out int prefix), prefix, count, maxBytes, out bytes, out length);
}
