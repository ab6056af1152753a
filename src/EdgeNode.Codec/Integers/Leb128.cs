using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EdgeNode.Codec.Bulk;

namespace EdgeNode.Codec;

/// <summary>
/// Unsigned LEB128, protobuf's varint: seven bits a byte, lowest first, the top bit set on all bytes but the last.
/// With <see cref="ZigZag"/> it gives protobuf's <c>sint32</c> and <c>sint64</c>.
/// </summary>
public static partial class Leb128
{
    /// <summary>The most bytes of a 64-bit value.</summary>
    public const int MaxLength = 10;

    /// <summary>A value's length, by its highest bit.</summary>
    private static ReadOnlySpan<byte> Lengths =>
    [
        1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 3, 3, 3, 3, 3, 3, 3, 4, 4, 4, 4, 4, 4, 4, 5, 5, 5, 5, 5, 5, 5,
        6, 6, 6, 6, 6, 6, 6, 7, 7, 7, 7, 7, 7, 7, 8, 8, 8, 8, 8, 8, 8, 9, 9, 9, 9, 9, 9, 9, 10,
    ];

    /// <summary>The top bits of a value's first eight bytes, by its length.</summary>
    private static ReadOnlySpan<ulong> MoreBits =>
        [0, 0, 0x80, 0x8080, 0x808080, 0x80808080, 0x8080808080, 0x808080808080, 0x80808080808080, Sevens.TopBits, Sevens.TopBits];

    /// <summary>The bytes that a value takes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Length(ulong value) => ((BitOperations.Log2(value) * 9) + 73) >> 6;

    /// <summary>Writes a value and returns its length. No byte after it is touched.</summary>
    /// <exception cref="ArgumentException">The destination is too short.</exception>
    public static int Write(Span<byte> destination, ulong value)
    {
        int length = Length(value);
        Destination.Require(destination, length);
        for (int i = 0; i < length - 1; i++, value >>= 7)
        {
            destination[i] = (byte)(value | 0x80);
        }

        destination[length - 1] = (byte)value;
        return length;
    }

    /// <summary>Writes a value.</summary>
    public static void Write(IBufferWriter<byte> output, ulong value) => output.Advance(Write(output.GetSpan(Length(value)), value));

    /// <summary>Writes protobuf's <c>int32</c>, in which a negative value takes ten bytes, and returns its length.</summary>
    /// <exception cref="ArgumentException">The destination is too short.</exception>
    public static int WriteInt32(Span<byte> destination, int value) => Write(destination, (ulong)value);

    /// <summary>Writes protobuf's <c>int32</c>, in which a negative value takes ten bytes.</summary>
    public static void WriteInt32(IBufferWriter<byte> output, int value) => Write(output, (ulong)value);

    /// <summary>Reads a value from the start of <paramref name="source"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static DecodeStatus Read(ReadOnlySpan<byte> source, out ulong value, out int length)
    {
        ulong bits = 0;
        for (int i = 0; i < source.Length; i++)
        {
            ulong next = source[i];
            if (i == MaxLength - 1 && next > 1)
            {
                (value, length) = (0, 0);
                return DecodeStatus.Overflow;
            }

            bits |= (next & 0x7F) << (7 * i);
            if (next < 0x80)
            {
                (value, length) = (bits, i + 1);
                return next == 0 && i > 0 ? DecodeStatus.Overlong : DecodeStatus.Done;
            }
        }

        (value, length) = (0, 0);
        return DecodeStatus.NeedMoreData;
    }

    /// <summary>Reads a value that must fit 32 bits.</summary>
    public static DecodeStatus ReadUInt32(ReadOnlySpan<byte> source, out uint value, out int length)
    {
        DecodeStatus status = Read(source, out ulong wide, out length);
        (value, length, status) = wide <= uint.MaxValue ? ((uint)wide, length, status) : (0, 0, DecodeStatus.Overflow);
        return status;
    }

    /// <summary>Reads protobuf's <c>int32</c>.</summary>
    public static DecodeStatus ReadInt32(ReadOnlySpan<byte> source, out int value, out int length)
    {
        DecodeStatus status = Read(source, out ulong wide, out length);
        (value, length, status) = (long)wide == (int)wide ? ((int)wide, length, status) : (0, 0, DecodeStatus.Overflow);
        return status;
    }

    /// <summary>Writes a value where <see cref="MaxLength"/> bytes may be overwritten, and returns its length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static nuint WriteUnchecked(ref byte destination, ulong value)
    {
        if (value < 1 << 14)
        {
            // Whether a reading's step takes one byte or two is often a toss-up, which a branch would guess wrongly.
            nuint more = ((nuint)value + 0x3F80) >> 14;
            Word.Store(ref destination, 0, value + (value & 0x3F80) + (more << 7));
            return more + 1;
        }

        return WriteAnyUnchecked(ref destination, value);
    }

    /// <summary>As <see cref="WriteUnchecked"/>, for values that are not expected to be small.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static nuint WriteAnyUnchecked(ref byte destination, ulong value)
    {
        nuint length = Unsafe.Add(ref MemoryMarshal.GetReference(Lengths), (uint)BitOperations.Log2(value));
        Word.Store(ref destination, 0, Sevens.Spread(value) | Unsafe.Add(ref MemoryMarshal.GetReference(MoreBits), length));

        // The ninth byte's top bit is the value's, which is set just when there is a tenth.
        Unsafe.Add(ref destination, 8) = (byte)(value >> 56);
        Unsafe.Add(ref destination, 9) = 1;
        return length;
    }
}
