namespace EdgeNode.Codec;

/// <summary>Maps 0, -1, 1, -2, 2 … to 0, 1, 2, 3, 4 …, as protobuf's <c>sint32</c> and <c>sint64</c> do.</summary>
public static class ZigZag
{
    /// <summary>The unsigned form of a value.</summary>
    public static ulong Encode(long value) => (ulong)((value << 1) ^ (value >> 63));

    /// <inheritdoc cref="Encode(long)"/>
    public static uint Encode(int value) => (uint)((value << 1) ^ (value >> 31));

    /// <summary>The signed value of an unsigned form.</summary>
    public static long Decode(ulong value) => (long)(value >> 1) ^ -(long)(value & 1);

    /// <inheritdoc cref="Decode(ulong)"/>
    public static int Decode(uint value) => (int)(value >> 1) ^ -(int)(value & 1);
}
