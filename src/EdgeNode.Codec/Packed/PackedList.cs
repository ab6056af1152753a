using System.Runtime.CompilerServices;
using static EdgeNode.Codec.Packed.PackedFormat;

namespace EdgeNode.Codec.Packed;

/// <summary>
/// Up to 128 unsigned integers in blocks of eight, each block as wide as its largest needs. An outlier is taken out of its block
/// and patched in afterwards. Every pointer to values here has the room of a <see cref="Column{T}"/>.
/// </summary>
internal static unsafe class PackedList
{
    /// <summary>Header, widths and full blocks. Patches are only used where they save room.</summary>
    public const int MaxBytes = 32 + (GroupRows * sizeof(ulong)) + Block.Slack;

    private const int MaxBlocks = GroupRows / BlockLength;
    private const int MaxPatchesPerBlock = 2;

    /// <summary>A block is searched for outliers if it is this many bits wider than the mean.</summary>
    private const int OutlierBits = 3;

    /// <summary>Writes the values, which it may change, and returns the end of what it wrote.</summary>
    public static byte* Write(byte* output, ulong* values, int count)
    {
        if (count == 0)
        {
            return output;
        }

        new Span<ulong>(values + count, BlockLength).Clear();
        int blocks = (count + BlockLength - 1) / BlockLength;
        ulong* widths = stackalloc ulong[MaxBlocks + BlockLength];
        int sum = 0;
        ulong seen = 0;
        for (int i = 0; i < blocks; i++)
        {
            int width = Word.Width(Block.Union(values + (i * BlockLength)));
            widths[i] = (uint)width;
            sum += width;
            seen |= 1UL << (width - (width >> 6));
        }

        if (sum == 0)
        {
            *output = 0;
            return output + 1;
        }

        byte* patches = stackalloc byte[MaxBlocks * MaxPatchesPerBlock * (1 + Leb128.MaxLength)];
        byte* patchesEnd = patches;
        int patchCount = 0;
        int threshold = (sum / blocks) + OutlierBits;
        int least = System.Numerics.BitOperations.TrailingZeroCount(seen);
        int most = Word.Width(seen) - 1;
        if (most >= threshold || most == 63)
        {
            (least, most) = (64, 0);
            for (int i = 0; i < blocks; i++)
            {
                if ((int)widths[i] >= threshold)
                {
                    patchCount += TakeOutliers(values, i * BlockLength, ref widths[i], ref patchesEnd);
                }

                (least, most) = (Math.Min(least, (int)widths[i]), Math.Max(most, (int)widths[i]));
            }
        }

        int extraBits = Word.Width((uint)(most - least));
        output = WriteVarint(output, (uint)((least << LeastWidthShift) | (patchCount > 0 ? HasPatches : 0) | extraBits));
        output = WriteBlocks(WriteWidths(output, widths, blocks, least, extraBits), values, widths, count);
        if (patchCount > 0)
        {
            *output++ = (byte)patchCount;
            Buffer.MemoryCopy(patches, output, patchesEnd - patches, patchesEnd - patches);
            output += patchesEnd - patches;
        }

        return output;
    }

    /// <summary>Reads <paramref name="count"/> values. What follows them in their last block is undefined.</summary>
    public static void Read(ref Cursor cursor, ulong* values, int count)
    {
        if (count == 0)
        {
            return;
        }

        ulong header = cursor.ReadAtMost((64 << LeastWidthShift) | 15, "a list's width");
        int blocks = (count + BlockLength - 1) / BlockLength;
        if ((header & ~(ulong)HasPatches) == 0)
        {
            new Span<ulong>(values, blocks * BlockLength).Clear();
        }
        else
        {
            ReadBlocks(ref cursor, values, count, (int)header >> LeastWidthShift, (int)header & 7);
        }

        for (ulong left = (header & HasPatches) == 0 ? 0 : cursor.ReadAtMost(count, "a count of patches"); left > 0; left--)
        {
            ulong index = cursor.ReadAtMost(count - 1, "a patch's place");
            values[index] = cursor.ReadVarint();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static byte* WriteVarint(byte* output, ulong value) => output + Leb128.WriteUnchecked(ref *output, value);

    private static byte* WriteWidths(byte* output, ulong* widths, int blocks, int least, int extraBits)
    {
        for (int first = 0; first < blocks; first += BlockLength)
        {
            ulong word = 0;
            for (int i = Math.Min(first + BlockLength, blocks) - 1; i >= first; i--)
            {
                word = (word << extraBits) | (widths[i] - (uint)least);
            }

            Word.Store(ref *output, (uint)(first / BlockLength * extraBits), word);
        }

        return output + (((blocks * extraBits) + 7) >> 3);
    }

    private static byte* WriteBlocks(byte* output, ulong* values, ulong* widths, int count)
    {
        int width = 0;
        for (ulong* end = values + count; values < end; values += BlockLength, output += width)
        {
            width = (int)*widths++;
            Block.Pack(values, width, output);
        }

        return output - (((-count & 7) * width) >> 3);
    }

    /// <summary>Moves a block's widest one or two values into patches if that saves bytes, and returns how many.</summary>
    private static int TakeOutliers(ulong* values, int first, ref ulong width, ref byte* patches)
    {
        // A value is an outlier if it is within a bit of the block's width: a spike goes up and comes down about as far.
        ulong* block = values + first;
        int shift = (int)width - 2;
        uint outliers = 0;
        ulong rest = 0;
        for (int i = 0; i < BlockLength; i++)
        {
            uint isOutlier = block[i] >> shift != 0 ? 1u : 0u;
            outliers |= isOutlier << i;
            rest |= block[i] & ((ulong)isOutlier - 1);
        }

        int count = System.Numerics.BitOperations.PopCount(outliers);
        if (count > MaxPatchesPerBlock || count * (1 + (((int)width + 6) / 7)) >= (int)width - Word.Width(rest))
        {
            return 0;
        }

        for (; outliers != 0; outliers &= outliers - 1)
        {
            int i = System.Numerics.BitOperations.TrailingZeroCount(outliers);
            *patches = (byte)(first + i);
            patches = WriteVarint(patches + 1, block[i]);
            block[i] = 0;
        }

        width = (uint)Word.Width(rest);
        return count;
    }

    private static void ReadBlocks(ref Cursor cursor, ulong* values, int count, int least, int extraBits)
    {
        // Near the end of the input, read from a copy that has room after it.
        ReadOnlySpan<byte> rest = cursor.Rest;
        byte* copy = stackalloc byte[MaxBytes];
        if (rest.Length < MaxBytes)
        {
            rest.CopyTo(new Span<byte>(copy, MaxBytes));
            new Span<byte>(copy + rest.Length, MaxBytes - rest.Length).Clear();
            rest = new ReadOnlySpan<byte>(copy, MaxBytes);
        }

        fixed (byte* start = rest)
        {
            int blocks = (count + BlockLength - 1) / BlockLength;
            byte* source = start + (((blocks * extraBits) + 7) >> 3);
            int mask = (1 << extraBits) - 1;
            int width = 0;
            for (int i = 0, bit = 0; i < blocks; i++, bit += extraBits, source += width, values += BlockLength)
            {
                width = least + ((int)(Word.Load(ref *start, (uint)bit >> 3) >> (bit & 7)) & mask);
                if (width > 64)
                {
                    cursor.Skip((bit + extraBits + 7) >> 3);
                    cursor.Require(false, "a block is wider than 64 bits");
                    return;
                }

                Block.Unpack(source, width, values);
            }

            cursor.Skip((int)(source - start) - (((-count & 7) * width) >> 3));
        }
    }
}
