using System.Buffers;

namespace EdgeNode.Codec;

/// <summary>Which end of an integer comes first.</summary>
public enum ByteOrder
{
    /// <summary>The lowest byte first.</summary>
    LittleEndian,

    /// <summary>The highest byte first.</summary>
    BigEndian,
}

/// <summary>Integers of 1 to 8 bytes, such as the 24 bits of a converter, in either byte order.</summary>
public static class FixedWidth
{
    /// <summary>Writes a value in <paramref name="width"/> bytes, and returns that width.</summary>
    /// <exception cref="ArgumentException">The width is not 1 to 8, the value does not fit it, or the destination is too short.</exception>
    public static int Write(Span<byte> destination, ulong value, int width, ByteOrder order)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(value, ulong.MaxValue >> UnusedBits(width));
        Destination.Require(destination, width);
        for (int i = 0; i < width; i++, value >>= 8)
        {
            destination[order == ByteOrder.BigEndian ? width - 1 - i : i] = (byte)value;
        }

        return width;
    }

    /// <summary>Writes a value in two's complement in <paramref name="width"/> bytes, and returns that width.</summary>
    /// <exception cref="ArgumentException">The width is not 1 to 8, the value does not fit it, or the destination is too short.</exception>
    public static int WriteSigned(Span<byte> destination, long value, int width, ByteOrder order)
    {
        int unused = UnusedBits(width);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(value, long.MaxValue >> unused);
        ArgumentOutOfRangeException.ThrowIfLessThan(value, long.MinValue >> unused);
        return Write(destination, (ulong)value << unused >> unused, width, order);
    }

    /// <summary>Writes a value in <paramref name="width"/> bytes.</summary>
    public static void Write(IBufferWriter<byte> output, ulong value, int width, ByteOrder order) =>
        output.Advance(Write(output.GetSpan(sizeof(ulong)), value, width, order));

    /// <summary>Writes a value in two's complement in <paramref name="width"/> bytes.</summary>
    public static void WriteSigned(IBufferWriter<byte> output, long value, int width, ByteOrder order) =>
        output.Advance(WriteSigned(output.GetSpan(sizeof(ulong)), value, width, order));

    /// <summary>Reads the first <paramref name="width"/> bytes of <paramref name="source"/>.</summary>
    public static DecodeStatus Read(ReadOnlySpan<byte> source, int width, ByteOrder order, out ulong value)
    {
        RequireWidth(width);
        value = 0;
        if (source.Length < width)
        {
            return DecodeStatus.NeedMoreData;
        }

        for (int i = 0; i < width; i++)
        {
            value = (value << 8) | source[order == ByteOrder.BigEndian ? i : width - 1 - i];
        }

        return DecodeStatus.Done;
    }

    /// <summary>Reads the first <paramref name="width"/> bytes of <paramref name="source"/> as two's complement.</summary>
    public static DecodeStatus ReadSigned(ReadOnlySpan<byte> source, int width, ByteOrder order, out long value)
    {
        DecodeStatus status = Read(source, width, order, out ulong bits);
        value = (long)bits << UnusedBits(width) >> UnusedBits(width);
        return status;
    }

    private static int UnusedBits(int width)
    {
        RequireWidth(width);
        return 64 - (8 * width);
    }

    private static void RequireWidth(int width)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(width, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(width, sizeof(ulong));
    }
}
