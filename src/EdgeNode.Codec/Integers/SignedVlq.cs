using System.Buffers;

namespace EdgeNode.Codec;

/// <summary>
/// A signed integer of any size: its magnitude as a <see cref="Vlq"/>, after a byte 0x80 if it is negative. Beyond 64 bits the
/// magnitude is given as big-endian bytes, which <see cref="System.Numerics.BigInteger"/> reads and writes.
/// </summary>
public static class SignedVlq
{
    private const byte Minus = 0x80;

    /// <summary>The bytes that a value takes.</summary>
    public static int Length(long value) => (value < 0 ? 1 : 0) + Vlq.Length(Magnitude(value));

    /// <inheritdoc cref="Length(long)"/>
    public static int Length(bool negative, ReadOnlySpan<byte> magnitude)
    {
        magnitude = magnitude.TrimStart((byte)0);
        return magnitude.IsEmpty ? 1 : checked((negative ? 1 : 0) + (int)(((8L * (magnitude.Length - 1)) + Word.Width(magnitude[0]) + 6) / 7));
    }

    /// <summary>Writes a value and returns its length.</summary>
    /// <exception cref="ArgumentException">The destination is too short.</exception>
    public static int Write(Span<byte> destination, long value)
    {
        Destination.Require(destination, Length(value));
        int sign = value < 0 ? 1 : 0;
        destination[0] = Minus;
        return sign + Vlq.Write(destination[sign..], Magnitude(value));
    }

    /// <inheritdoc cref="Write(Span{byte}, long)"/>
    public static int Write(Span<byte> destination, bool negative, ReadOnlySpan<byte> magnitude)
    {
        int length = Length(negative, magnitude);
        Destination.Require(destination, length);

        // The sign is a digit 0 before the others, so it needs no step of its own.
        for (int at = length - 1, next = magnitude.Length - 1, bits = 0, held = 0; at >= 0; at--, bits >>= 7, held -= 7)
        {
            if (held < 7 && next >= 0)
            {
                (bits, held) = (bits | (magnitude[next--] << held), held + 8);
            }

            destination[at] = (byte)(bits | 0x80);
        }

        destination[length - 1] &= 0x7F;
        return length;
    }

    /// <summary>Writes a value.</summary>
    public static void Write(IBufferWriter<byte> output, long value) => output.Advance(Write(output.GetSpan(Length(value)), value));

    /// <summary>Writes a value, in one piece.</summary>
    public static void Write(IBufferWriter<byte> output, bool negative, ReadOnlySpan<byte> magnitude) =>
        output.Advance(Write(output.GetSpan(Length(negative, magnitude)), negative, magnitude));

    /// <summary>Reads a value that must fit 64 bits.</summary>
    public static DecodeStatus Read(ReadOnlySpan<byte> source, out long value, out int length)
    {
        (value, length) = (0, 0);
        int sign = source.StartsWith(Minus) ? 1 : 0;
        DecodeStatus status = Vlq.Read(source[sign..], out ulong magnitude, out int digits);
        if (digits == 0 || magnitude > long.MaxValue + (ulong)sign)
        {
            return digits == 0 ? status : DecodeStatus.Overflow;
        }

        (value, length) = (sign == 1 ? -(long)magnitude : (long)magnitude, sign + digits);
        return Length(value) == length ? DecodeStatus.Done : DecodeStatus.Overlong;
    }

    /// <summary>Reads a value into the whole of <paramref name="magnitude"/>, with leading zeros. One that does not fit is an overflow.</summary>
    public static DecodeStatus Read(ReadOnlySpan<byte> source, Span<byte> magnitude, out bool negative, out int length)
    {
        (negative, length) = (false, 0);
        int sign = source.StartsWith(Minus) ? 1 : 0;
        long mostBytes = sign + Math.Max(1, ((8L * magnitude.Length) + 6) / 7);
        int last = source[..(int)Math.Min(source.Length, mostBytes)].IndexOfAnyInRange((byte)0, (byte)0x7F);
        if (last < 0)
        {
            return source.Length < mostBytes ? DecodeStatus.NeedMoreData : DecodeStatus.Overflow;
        }

        (int next, int bits, int held) = (last, 0, 0);
        for (int at = magnitude.Length - 1; at >= 0; at--, bits >>= 8, held -= 8)
        {
            for (; held < 8 && next >= sign; held += 7)
            {
                bits |= (source[next--] & 0x7F) << held;
            }

            magnitude[at] = (byte)bits;
        }

        if (bits != 0 || (next >= sign && source[next] != 0))
        {
            return DecodeStatus.Overflow;
        }

        (negative, length) = (sign == 1 && magnitude.ContainsAnyExcept((byte)0), last + 1);
        return Length(negative, magnitude) == length ? DecodeStatus.Done : DecodeStatus.Overlong;
    }

    private static ulong Magnitude(long value) => (ulong)(value < 0 ? -value : value);
}
