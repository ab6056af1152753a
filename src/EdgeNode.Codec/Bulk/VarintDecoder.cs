using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace EdgeNode.Codec.Bulk;

/// <summary>
/// Reads LEB128 a chunk of 64 bytes at a time. The top bits of a chunk say where all its values begin, so no value waits for the
/// length of the one before. A chunk with a fault is left to the scalar reader.
/// </summary>
internal static unsafe class VarintDecoder<T>
    where T : unmanaged
{
    private const int Chunk = 64;

    /// <summary>What a chunk may touch, in bytes read and in values written.</summary>
    public const int Reach = Chunk + Leb128.MaxLength;

    public static DecodeStatus Read(ReadOnlySpan<byte> source, Span<T> values, out int count, out int length, VectorPath path)
    {
        (count, length) = (0, 0);
        fixed (byte* input = source)
        fixed (T* output = values)
        {
            while (count < values.Length && length < source.Length)
            {
                if (path != VectorPath.Scalar && values.Length - count >= Reach && source.Length - length >= Reach)
                {
                    byte* from = input + length;
                    T* to = output + count;
                    ReadChunks(ref from, input + source.Length - Reach, ref to, output + values.Length - Reach, path);
                    (count, length) = ((int)(to - output), (int)(from - input));
                }

                for (int stop = length + Math.Min(Chunk, source.Length - length); length < stop && count < values.Length;)
                {
                    DecodeStatus status = Leb128.Read(source[length..], out ulong value, out int bytes);
                    if (bytes == 0 || value > Elements<T>.MaxValue)
                    {
                        return bytes == 0 ? status : DecodeStatus.Overflow;
                    }

                    Elements<T>.Store(output + count++, value);
                    length += bytes;
                    if (status != DecodeStatus.Done)
                    {
                        return status;
                    }
                }
            }
        }

        return DecodeStatus.Done;
    }

    /// <summary>
    /// Reads the values in about so many bytes, as far as they are sound, and returns how many. It ends with a whole chunk where
    /// it can, so that nothing is left to the scalar reader. There must be room for twice <see cref="Reach"/> values more than bytes.
    /// </summary>
    public static int ReadAbout(int bytes, ReadOnlySpan<byte> source, Span<T> values, out int length)
    {
        if (source.Length - bytes < Reach || Vectors.Widest == VectorPath.Scalar)
        {
            if (Read(source[..Math.Min(source.Length, bytes + Reach)], values, out int count, out length, Vectors.Widest) == DecodeStatus.Overlong)
            {
                (count, length) = (0, 0);
            }

            return count;
        }

        fixed (byte* input = source)
        fixed (T* output = values)
        {
            byte* from = input;
            T* to = output;
            ReadChunks(ref from, input + bytes, ref to, output + values.Length - Reach, Vectors.Widest);
            length = (int)(from - input);
            return (int)(to - output);
        }
    }

    private static void ReadChunks(ref byte* from, byte* lastInput, ref T* to, T* lastOutput, VectorPath path)
    {
        byte* input = from;
        T* output = to;
        fixed (byte* gather16 = Shuffles.Gather16, gather32 = Shuffles.Gather32)
        {
            while (input <= lastInput && output <= lastOutput)
            {
                bool wide = Vectors.Has512 && path == VectorPath.Vector512;
                (ulong more, bool padded) = wide ? Survey512(input) : Survey128(input);
                ulong over2 = more & (more >> 1), over4 = over2 & (over2 >> 2);
                if (padded)
                {
                    break;
                }

                int last = BitOperations.Log2(~more);
                ulong starts = ~(more << 1) & (ulong.MaxValue >> (63 - last));
                if ((over4 & (over4 >> 4)) != 0)
                {
                    if (sizeof(T) == sizeof(uint) || !TryReadUpTo10(input, output, starts))
                    {
                        break;
                    }
                }
                else if (wide && (sizeof(T) == sizeof(ulong) || over4 == 0))
                {
                    Read512(input, output, BitOperations.PopCount(starts));
                }
                else if (over2 == 0)
                {
                    ReadUpTo2(input, output, starts, gather16);
                }
                else if (over4 == 0)
                {
                    ReadUpTo4(input, output, starts, gather32);
                }
                else if (sizeof(T) == sizeof(ulong))
                {
                    ReadPairsUpTo8(input, output, starts);
                }
                else if (ReadUpTo8(input, output, starts) > Elements<T>.MaxValue)
                {
                    break;
                }

                input += last + 1;
                output += BitOperations.PopCount(starts);
            }
        }

        from = input;
        to = output;
    }

    /// <summary>The chunk's top bits, and whether a zero follows a byte that has one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (ulong More, bool Padded) Survey128(byte* input)
    {
        Vector128<byte> padded = Padded(input) | Padded(input + 16) | Padded(input + 32) | Padded(input + 48);
        ulong more = More(input) | (More(input + 16) << 16) | (More(input + 32) << 32) | (More(input + 48) << 48);
        return (more, padded.ExtractMostSignificantBits() != 0);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static ulong More(byte* at) => Vector128.Load(at).ExtractMostSignificantBits();

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static Vector128<byte> Padded(byte* at) => Vector128.Load(at) & Vector128.Equals(Vector128.Load(at + 1), Vector128<byte>.Zero);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (ulong More, bool Padded) Survey512(byte* input)
    {
        Vector512<byte> bytes = Vector512.Load(input);
        ulong more = bytes.ExtractMostSignificantBits();
        return (more, (Vector512.Equals(bytes, Vector512<byte>.Zero).ExtractMostSignificantBits() & (more << 1)) != 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void ReadUpTo2(byte* input, T* output, ulong starts, byte* gather)
    {
        for (byte* end = input + Chunk; input < end; input += 8, starts >>= 8)
        {
            Vector128<short> pairs = Shuffles.Apply(Vector128.Load(input), gather, (byte)starts).AsInt16();
            Vector128<short> high = (pairs << 8 >> 15) & (pairs >>> 1) & Vector128.Create((short)0x3F80);
            Elements<T>.Store(output, (pairs & Vector128.Create((short)0x7F)) | high);
            output += (uint)BitOperations.PopCount((byte)starts);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void ReadUpTo4(byte* input, T* output, ulong starts, byte* gather)
    {
        for (byte* end = input + Chunk; input < end; input += 8, starts >>= 8)
        {
            Vector128<byte> bytes = Vector128.Load(input);
            Elements<T>.Store(output, Join(Shuffles.Apply(bytes, gather, 2u * (byte)starts).AsInt32()));
            Elements<T>.Store(output + 4, Join(Shuffles.Apply(bytes, gather + 16, 2u * (byte)starts).AsInt32()));
            output += (uint)BitOperations.PopCount((byte)starts);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<int> Join(Vector128<int> words)
    {
        // Adding one carries through the bytes that have a top bit, and stops in the value's last.
        var digits = Vector128.Create(0x7F7F7F7F);
        Vector128<int> filled = words | digits;
        return JoinDigits(words & (filled ^ (filled + Vector128<int>.One)) & digits);
    }

    /// <summary>Makes 28 bits of each lane's four bytes of seven.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<int> JoinDigits(Vector128<int> words)
    {
        if (Ssse3.IsSupported)
        {
            Vector128<short> pairs = Ssse3.MultiplyAddAdjacent(Vector128.Create((ushort)0x8001).AsByte(), words.AsSByte());
            return Sse2.MultiplyAddAdjacent(pairs, Vector128.Create(0x40000001).AsInt16());
        }

        words -= (words >>> 1) & Vector128.Create(0x3F803F80);
        return (words & Vector128.Create(0x3FFF)) | (words >>> 16 << 14);
    }

    /// <summary>For values of 64 bits, two at a time. After an odd count, one more is written than was read.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void ReadPairsUpTo8(byte* input, T* output, ulong starts)
    {
        const ulong LastPlace = 1UL << 63;
        var digits = Vector128.Create(~Sevens.TopBits);
        for (; starts != 0; output += 2)
        {
            ulong first = Word.Load(ref *input, (uint)BitOperations.TrailingZeroCount(starts));
            starts &= starts - 1;
            ulong second = Word.Load(ref *input, (uint)BitOperations.TrailingZeroCount(starts | LastPlace));
            starts &= starts - 1;

            Vector128<ulong> words = Vector128.Create(first, second), filled = words | digits;
            words &= (filled ^ (filled + Vector128<ulong>.One)) & digits;
            words = JoinDigits(words.AsInt32()).AsUInt64();
            Elements<T>.Store(output, (words & Vector128.Create(0x0FFFFFFFUL)) | (words >>> 32 << 28));
        }
    }

    /// <summary>Returns the union of the values' bits.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static ulong ReadUpTo8(byte* input, T* output, ulong starts)
    {
        ulong union = 0;
        for (; starts != 0; starts &= starts - 1)
        {
            ulong value = Sevens.Join(Word.Load(ref *input, (uint)BitOperations.TrailingZeroCount(starts)));
            Elements<T>.Store(output++, value);
            union |= value;
        }

        return union;
    }

    /// <summary>Fails if a value does not fit 64 bits.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static bool TryReadUpTo10(byte* input, T* output, ulong starts)
    {
        ulong excess = 0;
        for (; starts != 0; starts &= starts - 1)
        {
            byte* at = input + (uint)BitOperations.TrailingZeroCount(starts);
            ulong word = Word.Load(ref *at);
            ulong ninth = at[8] & (0 - ((~word & Sevens.TopBits) == 0 ? 1UL : 0));
            ulong tenth = at[9] & (0 - (ninth >> 7));

            // A tenth byte of 0 is padding, which has been ruled out, so the ninth's top bit is the value's.
            Elements<T>.Store(output++, Sevens.Join(word) | (ninth << 56));
            excess |= tenth;
        }

        return excess <= 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Read512(byte* input, T* output, int count)
    {
        Vector512<byte> bytes = Vector512.Load(input), places = Vector512<byte>.Indices;
        Vector512<byte> ends = Avx512Vbmi2.Compress(places, Vector512.GreaterThanOrEqual(bytes.AsSByte(), Vector512<sbyte>.Zero).AsByte(), places);
        Vector512<byte> starts = Avx512Vbmi.PermuteVar64x8(ends + Vector512<byte>.One, places - Vector512<byte>.One) & Vector512.GreaterThan(places, Vector512<byte>.Zero);
        Vector512<byte> lanes = places >> 3;
        var digits = Vector512.Create(~Sevens.TopBits);
        for (T* end = output + count; output < end; output += 8, lanes += Vector512.Create((byte)8))
        {
            Vector512<byte> indices = Avx512Vbmi.PermuteVar64x8(starts, lanes) + (places & Vector512.Create((byte)7));
            Vector512<ulong> words = Avx512Vbmi.PermuteVar64x8(bytes, indices).AsUInt64(), filled = words | digits;
            words &= (filled ^ (filled + Vector512<ulong>.One)) & digits;
            Vector512<short> pairs = Avx512BW.MultiplyAddAdjacent(Vector512.Create((ushort)0x8001).AsByte(), words.AsSByte());
            words = Avx512BW.MultiplyAddAdjacent(pairs, Vector512.Create(0x40000001).AsInt16()).AsUInt64();
            Elements<T>.Store(output, Vector512.ConditionalSelect(Vector512.Create(0x0FFFFFFFUL), words, words >> 4));
        }
    }
}
