using System.Buffers;
using System.Buffers.Binary;

namespace EdgeNode.Codec;

/// <summary>
/// A float's bytes, reversed, as <see cref="Leb128"/>. The zeros that end a round number then take no room: 17.0 takes two bytes.
/// Every bit is kept, of a NaN too.
/// </summary>
public static class FloatVarint
{
    /// <summary>The bytes that a double takes.</summary>
    public static int Length(double value) => Leb128.Length(Reversed(value));

    /// <summary>The bytes that a single takes.</summary>
    public static int LengthOfSingle(float value) => Leb128.Length(Reversed(value));

    /// <summary>Writes a double and returns its length.</summary>
    /// <exception cref="ArgumentException">The destination is too short.</exception>
    public static int Write(Span<byte> destination, double value) => Leb128.Write(destination, Reversed(value));

    /// <summary>Writes a double.</summary>
    public static void Write(IBufferWriter<byte> output, double value) => Leb128.Write(output, Reversed(value));

    /// <summary>Writes a single and returns its length.</summary>
    /// <exception cref="ArgumentException">The destination is too short.</exception>
    public static int WriteSingle(Span<byte> destination, float value) => Leb128.Write(destination, Reversed(value));

    /// <summary>Writes a single.</summary>
    public static void WriteSingle(IBufferWriter<byte> output, float value) => Leb128.Write(output, Reversed(value));

    /// <summary>Reads a double from the start of <paramref name="source"/>.</summary>
    public static DecodeStatus Read(ReadOnlySpan<byte> source, out double value, out int length)
    {
        DecodeStatus status = Leb128.Read(source, out ulong bits, out length);
        value = BitConverter.UInt64BitsToDouble(BinaryPrimitives.ReverseEndianness(bits));
        return status;
    }

    /// <summary>Reads a single from the start of <paramref name="source"/>.</summary>
    public static DecodeStatus ReadSingle(ReadOnlySpan<byte> source, out float value, out int length)
    {
        DecodeStatus status = Leb128.ReadUInt32(source, out uint bits, out length);
        value = BitConverter.UInt32BitsToSingle(BinaryPrimitives.ReverseEndianness(bits));
        return status;
    }

    private static ulong Reversed(double value) => BinaryPrimitives.ReverseEndianness(BitConverter.DoubleToUInt64Bits(value));

    private static uint Reversed(float value) => BinaryPrimitives.ReverseEndianness(BitConverter.SingleToUInt32Bits(value));
}
