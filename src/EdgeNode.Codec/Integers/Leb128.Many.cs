using System.Buffers;
using EdgeNode.Codec.Bulk;

namespace EdgeNode.Codec;

// Many values at once, on the processor's vector unit. The bytes are the content of a packed repeated field of protobuf.
public static partial class Leb128
{
    /// <summary>Writes values one after another and returns their length. The rest of the destination may be overwritten.</summary>
    /// <exception cref="ArgumentException">The destination is too short.</exception>
    public static int WriteMany(Span<byte> destination, ReadOnlySpan<ulong> values) => VarintEncoder<ulong>.Write(destination, values, Vectors.Widest);

    /// <inheritdoc cref="WriteMany(Span{byte}, ReadOnlySpan{ulong})"/>
    public static int WriteMany(Span<byte> destination, ReadOnlySpan<uint> values) => VarintEncoder<uint>.Write(destination, values, Vectors.Widest);

    /// <summary>Writes values one after another.</summary>
    public static void WriteMany(IBufferWriter<byte> output, ReadOnlySpan<ulong> values) => VarintEncoder<ulong>.Write(output, values);

    /// <inheritdoc cref="WriteMany(IBufferWriter{byte}, ReadOnlySpan{ulong})"/>
    public static void WriteMany(IBufferWriter<byte> output, ReadOnlySpan<uint> values) => VarintEncoder<uint>.Write(output, values);

    /// <summary>Writes values in <see cref="ZigZag"/> form and returns their length. The rest of the destination may be overwritten.</summary>
    /// <exception cref="ArgumentException">The destination is too short.</exception>
    public static int WriteManyZigZag(Span<byte> destination, ReadOnlySpan<long> values) => VarintEncoder<long>.Write(destination, values, Vectors.Widest);

    /// <inheritdoc cref="WriteManyZigZag(Span{byte}, ReadOnlySpan{long})"/>
    public static int WriteManyZigZag(Span<byte> destination, ReadOnlySpan<int> values) => VarintEncoder<int>.Write(destination, values, Vectors.Widest);

    /// <summary>Writes values in <see cref="ZigZag"/> form.</summary>
    public static void WriteManyZigZag(IBufferWriter<byte> output, ReadOnlySpan<long> values) => VarintEncoder<long>.Write(output, values);

    /// <inheritdoc cref="WriteManyZigZag(IBufferWriter{byte}, ReadOnlySpan{long})"/>
    public static void WriteManyZigZag(IBufferWriter<byte> output, ReadOnlySpan<int> values) => VarintEncoder<int>.Write(output, values);

    /// <summary>
    /// Reads until <paramref name="values"/> is full or the source ends between two values. At a fault it stops, after an overlong
    /// value and before any other, so that the caller can go on from there.
    /// </summary>
    /// <param name="source">The bytes.</param>
    /// <param name="values">Room for the values. Those beyond <paramref name="count"/> may be overwritten.</param>
    /// <param name="count">How many values were read.</param>
    /// <param name="length">How many bytes they took.</param>
    public static DecodeStatus ReadMany(ReadOnlySpan<byte> source, Span<ulong> values, out int count, out int length) =>
        VarintDecoder<ulong>.Read(source, values, out count, out length, Vectors.Widest);

    /// <inheritdoc cref="ReadMany(ReadOnlySpan{byte}, Span{ulong}, out int, out int)"/>
    public static DecodeStatus ReadMany(ReadOnlySpan<byte> source, Span<uint> values, out int count, out int length) =>
        VarintDecoder<uint>.Read(source, values, out count, out length, Vectors.Widest);

    /// <summary>Reads values in <see cref="ZigZag"/> form, as <see cref="ReadMany(ReadOnlySpan{byte}, Span{ulong}, out int, out int)"/> reads unsigned ones.</summary>
    public static DecodeStatus ReadManyZigZag(ReadOnlySpan<byte> source, Span<long> values, out int count, out int length) =>
        VarintDecoder<long>.Read(source, values, out count, out length, Vectors.Widest);

    /// <inheritdoc cref="ReadManyZigZag(ReadOnlySpan{byte}, Span{long}, out int, out int)"/>
    public static DecodeStatus ReadManyZigZag(ReadOnlySpan<byte> source, Span<int> values, out int count, out int length) =>
        VarintDecoder<int>.Read(source, values, out count, out length, Vectors.Widest);
}
