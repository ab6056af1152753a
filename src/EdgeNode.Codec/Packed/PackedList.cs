using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static EdgeNode.Codec.Packed.PackedFormat;

namespace EdgeNode.Codec.Packed;

/// <summary>
/// Up to 128 unsigned integers in blocks of eight, each block as wide as its largest needs. An outlier is taken out of its block
/// and patched in afterwards. Every pointer to values here has the room of a <see cref="Column{T}"/>.
/// </summary>
internal static unsafe class PackedList
{
    /// <summary>Header, widths and full blocks. Patches are only used where they save room.</summary>
    public const int MaxBytes = 32 + (GroupRows * sizeof(ulong)) + BitBlock.Slack;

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
            int width = Word.Width(BitBlock.Union(values + (i * BlockLength)));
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
        int least = BitOperations.TrailingZeroCount(seen);
        int most = BitOperations.Log2(seen);
        if (most >= threshold || most == 63)
        {
            (int full, seen) = (0, 0);
            for (int i = 0; i < blocks; i++)
            {
                if ((int)widths[i] >= threshold)
                {
                    patchCount += TakeOutliers(values, i * BlockLength, ref widths[i], ref patchesEnd);
                }

                full += (int)widths[i] >> 6;
                seen |= 1UL << (int)(widths[i] - (widths[i] >> 6));
            }

            (least, most) = (full == blocks ? 64 : BitOperations.TrailingZeroCount(seen), full > 0 ? 64 : BitOperations.Log2(seen));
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

    /// <summary>Writes a list of 0s and 1s from its bits, which are its blocks already. The bits after the last must be 0.</summary>
    public static byte* WriteBits(byte* output, byte* bits, int count)
    {
        if (count == 0)
        {
            return output;
        }

        int blocks = (count + BlockLength - 1) / BlockLength;
        uint busy = ~Vector128.Equals(Vector128.Load(bits), Vector128<byte>.Zero).ExtractMostSignificantBits() & ((1u << blocks) - 1);
        int busyBlocks = BitOperations.PopCount(busy);
        bool mixed = busyBlocks != 0 && busyBlocks != blocks;
        *output++ = (byte)(busyBlocks == blocks ? 1 << LeastWidthShift : mixed ? 1 : 0);
        Word.Store(ref *output, 0, busy);
        output += mixed ? (blocks + 7) >> 3 : 0;
        for (; busy != 0; busy &= busy - 1)
        {
            *output++ = bits[BitOperations.TrailingZeroCount(busy)];
        }

        return output;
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
            BitBlock.Pack(values, width, output);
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

        int count = BitOperations.PopCount(outliers);
        if (count > MaxPatchesPerBlock || count * (1 + (((int)width + 6) / 7)) >= (int)width - Word.Width(rest))
        {
            return 0;
        }

        for (; outliers != 0; outliers &= outliers - 1)
        {
            int i = BitOperations.TrailingZeroCount(outliers);
            *patches = (byte)(first + i);
            patches = WriteVarint(patches + 1, block[i]);
            block[i] = 0;
        }

        width = (uint)Word.Width(rest);
        return count;
    }
}
