using System.Buffers;

namespace EdgeNode.Codec;

/// <summary>Signed LEB128, as in DWARF and WebAssembly: two's complement, seven bits a byte, lowest first.</summary>
public static class SignedLeb128
{
    /// <summary>The most bytes of a value.</summary>
    public const int MaxLength = 10;

    /// <summary>The bytes that a value takes.</summary>
    public static int Length(long value) => Leb128.Length(ZigZag.Encode(value));

    /// <summary>Writes a value and returns its length.</summary>
    /// <exception cref="ArgumentException">The destination is too short.</exception>
    public static int Write(Span<byte> destination, long value)
    {
        int length = Length(value);
        Destination.Require(destination, length);
        for (int i = 0; i < length; i++)
        {
            destination[i] = (byte)((value >> (7 * i)) | 0x80);
        }

        destination[length - 1] &= 0x7F;
        return length;
    }

    /// <summary>Writes a value.</summary>
    public static void Write(IBufferWriter<byte> output, long value) => output.Advance(Write(output.GetSpan(Length(value)), value));

    /// <summary>Reads a value from the start of <paramref name="source"/>.</summary>
    public static DecodeStatus Read(ReadOnlySpan<byte> source, out long value, out int length)
    {
        (value, length) = (0, 0);
        long bits = 0;
        for (int i = 0; i < source.Length; i++)
        {
            long next = source[i];
            if (i == MaxLength - 1 && next is not (0 or 0x7F))
            {
                return DecodeStatus.Overflow;
            }

            bits |= (next & 0x7F) << (7 * i);
            if (next < 0x80)
            {
                int unused = Math.Max(0, 57 - (7 * i));
                (value, length) = (bits << unused >> unused, i + 1);
                return Length(value) == length ? DecodeStatus.Done : DecodeStatus.Overlong;
            }
        }

        return DecodeStatus.NeedMoreData;
    }
}
