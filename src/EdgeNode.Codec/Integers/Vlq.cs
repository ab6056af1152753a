using System.Buffers;

namespace EdgeNode.Codec;

/// <summary>MIDI's variable-length quantity: seven bits a byte, highest first, the top bit set on all bytes but the last.</summary>
public static class Vlq
{
    /// <summary>The most bytes of a value.</summary>
    public const int MaxLength = 10;

    /// <summary>The bytes that a value takes.</summary>
    public static int Length(ulong value) => Leb128.Length(value);

    /// <summary>Writes a value and returns its length.</summary>
    /// <exception cref="ArgumentException">The destination is too short.</exception>
    public static int Write(Span<byte> destination, ulong value)
    {
        int length = Length(value);
        Destination.Require(destination, length);
        destination[length - 1] = (byte)(value & 0x7F);
        for (int i = length - 2; i >= 0; i--)
        {
            destination[i] = (byte)((value >>= 7) | 0x80);
        }

        return length;
    }

    /// <summary>Writes a value.</summary>
    public static void Write(IBufferWriter<byte> output, ulong value) => output.Advance(Write(output.GetSpan(Length(value)), value));

    /// <summary>Reads a value from the start of <paramref name="source"/>.</summary>
    public static DecodeStatus Read(ReadOnlySpan<byte> source, out ulong value, out int length)
    {
        (value, length) = (0, 0);
        ulong bits = 0;
        for (int i = 0; i < source.Length; i++)
        {
            bits = (bits << 7) | (source[i] & 0x7Fu);
            if (source[i] < 0x80)
            {
                (value, length) = (bits, i + 1);
                return source[0] == 0x80 ? DecodeStatus.Overlong : DecodeStatus.Done;
            }

            if (bits >> 57 != 0 || i == MaxLength - 1)
            {
                return DecodeStatus.Overflow;
            }
        }

        return DecodeStatus.NeedMoreData;
    }
}
