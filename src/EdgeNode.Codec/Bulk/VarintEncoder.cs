using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace EdgeNode.Codec.Bulk;

/// <summary>Writes LEB128 eight values at a time, by the cheapest method that holds the largest of them.</summary>
internal static unsafe class VarintEncoder<T>
    where T : unmanaged
{
    private const int Step = 8;

    /// <summary>The most that a step writes, wanted or not.</summary>
    private const int StepBytes = Step * Leb128.MaxLength;

    public static void Write(IBufferWriter<byte> output, ReadOnlySpan<T> values)
    {
        while (!values.IsEmpty)
        {
            Span<byte> room = output.GetSpan(Leb128.MaxLength);
            (int count, int length) = WriteWhatFits(room, values, Vectors.Widest);
            output.Advance(length);
            values = values[count..];
        }
    }

    public static int Write(Span<byte> destination, ReadOnlySpan<T> values, VectorPath path)
    {
        (int count, int length) = WriteWhatFits(destination, values, path);
        return count == values.Length
            ? length
            : throw new ArgumentException($"The destination's {destination.Length} bytes hold only {count} of the {values.Length} values.", nameof(destination));
    }

    private static (int Count, int Length) WriteWhatFits(Span<byte> destination, ReadOnlySpan<T> values, VectorPath path)
    {
        fixed (byte* start = destination)
        fixed (T* input = values)
        {
            (int count, int length) = (0, 0);
            for (int steps; path != VectorPath.Scalar && (steps = Math.Min((values.Length - count) / Step, (destination.Length - length) / StepBytes)) > 0;)
            {
                T* first = input + count;
                count += steps * Step;
                length = (int)((Vectors.Has512 && path == VectorPath.Vector512 ? Write512(start + length, first, input + count) : Write128(start + length, first, input + count)) - start);
            }

            for (; count < values.Length && Leb128.Length(Elements<T>.Load(input + count)) <= destination.Length - length; count++)
            {
                length += Leb128.Write(destination[length..], Elements<T>.Load(input + count));
            }

            return (count, length);
        }
    }

    private static byte* Write128(byte* output, T* input, T* end)
    {
        fixed (byte* squeeze16 = Shuffles.Squeeze16, squeeze32 = Shuffles.Squeeze32)
        {
            for (; input < end; input += Step)
            {
                Vector128<uint> low, high;
                if (sizeof(T) == sizeof(uint))
                {
                    (low, high) = (Elements<T>.Load128(input).AsUInt32(), Elements<T>.Load128(input + 4).AsUInt32());
                }
                else
                {
                    Vector128<ulong> a = Elements<T>.Load128(input), b = Elements<T>.Load128(input + 2), c = Elements<T>.Load128(input + 4), d = Elements<T>.Load128(input + 6);
                    Vector128<ulong> union = a | b | c | d;
                    if ((union & Vector128.Create(~0UL << 28)) != Vector128<ulong>.Zero)
                    {
                        // On arm64, counting leading zeros takes one cycle and collecting top bits several, so single values are as fast.
                        bool goesInPairs = Sse2.IsSupported && (union & Vector128.Create(~(Sevens.Limit - 1))) == Vector128<ulong>.Zero;
                        output = goesInPairs ? WriteUpTo8(WriteUpTo8(WriteUpTo8(WriteUpTo8(output, a), b), c), d) : WriteEach(output, input);
                        continue;
                    }

                    (low, high) = (Narrow(a, b), Narrow(c, d));
                }

                output = ((low | high) & Vector128.Create(~0u << 14)) == Vector128<uint>.Zero ? WriteUpTo2(output, Vector128.Narrow(low, high).AsInt16(), squeeze16)
                    : sizeof(T) == sizeof(ulong) || ((low | high) & Vector128.Create(~0u << 28)) == Vector128<uint>.Zero ? WriteUpTo4(WriteUpTo4(output, low.AsInt32(), squeeze32), high.AsInt32(), squeeze32)
                    : WriteEach(output, input);
            }
        }

        return output;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<uint> Narrow(Vector128<ulong> low, Vector128<ulong> high) =>
        Sse.IsSupported ? Sse.Shuffle(low.AsSingle(), high.AsSingle(), 0b10_00_10_00).AsUInt32() : Vector128.Narrow(low, high);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static byte* WriteUpTo2(byte* output, Vector128<short> values, byte* squeeze)
    {
        Vector128<short> isLong = Vector128.GreaterThan(values, Vector128.Create((short)0x7F));
        uint key = isLong.ExtractMostSignificantBits();
        Vector128<short> bytes = (values + (values & Vector128.Create((short)0x3F80))) | (isLong & Vector128.Create((short)0x80));
        Shuffles.Apply(bytes.AsByte(), squeeze, key).Store(output);
        return output + Step + (uint)BitOperations.PopCount(key);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static byte* WriteUpTo4(byte* output, Vector128<int> values, byte* squeeze)
    {
        Vector128<int> two = Vector128.GreaterThan(values, Vector128.Create(0x7F));
        Vector128<int> three = Vector128.GreaterThan(values, Vector128.Create(0x3FFF));
        Vector128<int> four = Vector128.GreaterThan(values, Vector128.Create(0x1FFFFF));
        values = SpreadDigits(values);
        values |= ((two >>> 24) | (three >>> 16) | (four >>> 8)) & Vector128.Create(0x808080);
        Shuffles.Apply(values.AsByte(), squeeze, Shuffles.Control(-(two + three + four), out nuint length)).Store(output);
        return output + length;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static byte* WriteUpTo8(byte* output, Vector128<ulong> values)
    {
        Vector128<ulong> halves = (values & Vector128.Create(0x0FFFFFFFUL)) | (values >>> 28 << 32);
        Vector128<ulong> digits = SpreadDigits(halves.AsInt32()).AsUInt64();

        // A byte gets its top bit if any byte above it has a digit.
        Vector128<ulong> more = (digits + Vector128.Create(~Sevens.TopBits)) >>> 8;
        more |= more >>> 8;
        more |= more >>> 16;
        more |= more >>> 32;
        more &= Vector128.Create(Sevens.TopBits);

        uint marks = more.AsByte().ExtractMostSignificantBits();
        digits |= more;
        Word.Store(ref *output, 0, digits[0]);
        Word.Store(ref *output, (uint)BitOperations.PopCount((byte)marks) + 1, digits[1]);
        return output + (uint)BitOperations.PopCount(marks) + 2;
    }

    /// <summary>Makes four bytes of seven of each lane's 28 bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<int> SpreadDigits(Vector128<int> values)
    {
        values = (values & Vector128.Create(0x3FFF)) | (values >>> 14 << 16);
        return values + (values & Vector128.Create(0x3F803F80));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static byte* WriteEach(byte* output, T* input)
    {
        for (int i = 0; i < Step; i++)
        {
            output += Leb128.WriteAnyUnchecked(ref *output, Elements<T>.Load(input + i));
        }

        return output;
    }

    private static byte* Write512(byte* output, T* input, T* end)
    {
        Vector512<byte> sevens = Vector512.Create(0x312A231C150E0700UL).AsByte();
        for (; input < end; input += Step)
        {
            Vector512<ulong> values = Elements<T>.Load512(input);
            if (Vector512.GreaterThanOrEqualAny(values, Vector512.Create(Sevens.Limit)))
            {
                output = WriteEach(output, input);
                continue;
            }

            // A byte is needed if the value has a bit at or above the byte's lowest.
            Vector512<ulong> used = Avx512F.ShiftRightLogicalVariable(Vector512<ulong>.AllBitsSet, Avx512CD.LeadingZeroCount(values | Vector512<ulong>.One));
            Vector512<ulong> needed = Avx512Vbmi.MultiShift(sevens, used).AsUInt64() & Vector512.Create(Sevens.TopBits >> 7);
            Vector512<ulong> bytes = (Avx512Vbmi.MultiShift(sevens, values).AsUInt64() & Vector512.Create(~Sevens.TopBits)) | (needed >> 8 << 7);
            Vector512<byte> keep = Vector512.Equals(needed.AsByte(), Vector512<byte>.One);
            Avx512Vbmi2.Compress(bytes.AsByte(), keep, bytes.AsByte()).Store(output);
            output += (uint)BitOperations.PopCount((needed << 7).AsByte().ExtractMostSignificantBits());
        }

        return output;
    }
}
