using System.Runtime.CompilerServices;

namespace EdgeNode.Codec.Packed;

/// <summary>Eight integers of one width, lowest bit first. Both directions may touch <see cref="Slack"/> bytes after the block.</summary>
internal static unsafe class Block
{
    public const int Slack = 16;

    /// <summary>Up to this width, four integers fit one word.</summary>
    private const int NarrowWidth = 16;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Union(ulong* values) => values[0] | values[1] | values[2] | values[3] | values[4] | values[5] | values[6] | values[7];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Pack(ulong* values, int width, byte* destination)
    {
        if (width > NarrowWidth)
        {
            PackWide(values, width, destination);
            return;
        }

        ulong low = values[0] | (values[1] << width) | ((values[2] | (values[3] << width)) << (2 * width));
        ulong high = values[4] | (values[5] << width) | ((values[6] | (values[7] << width)) << (2 * width));

        // At an odd width the halves share a byte.
        int shared = (width & 1) * 4;
        Word.Store(ref *destination, 0, low);
        Word.Store(ref *destination, (uint)width >> 1, (high << shared) | ((low >> ((4 * width) - 4)) & (ulong)((1 << shared) - 1)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Unpack(byte* source, int width, ulong* values)
    {
        if (width > NarrowWidth)
        {
            UnpackWide(source, width, values);
            return;
        }

        ulong mask = (1UL << width) - 1;
        ulong low = Word.Load(ref *source);
        ulong high = Word.Load(ref *source, (uint)width >> 1) >> ((width & 1) * 4);
        values[0] = low & mask;
        values[4] = high & mask;
        values[1] = (low >>= width) & mask;
        values[5] = (high >>= width) & mask;
        values[2] = (low >>= width) & mask;
        values[6] = (high >>= width) & mask;
        values[3] = (low >> width) & mask;
        values[7] = (high >> width) & mask;
    }

    private static void PackWide(ulong* values, int width, byte* destination)
    {
        ulong pending = 0;
        for (int i = 0, bit = 0; i < PackedFormat.BlockLength; i++, bit += width)
        {
            // The value's first 64 - offset bits join the pending ones, and the rest go into a ninth byte.
            int offset = bit & 7;
            byte* at = destination + (bit >> 3);
            Word.Store(ref *at, 0, pending | (values[i] << offset));
            at[8] = (byte)(values[i] >> 1 >> (63 - offset));
            int left = (offset + width) & 7;
            pending = values[i] >> 1 >> (width - left - 1);
        }
    }

    private static void UnpackWide(byte* source, int width, ulong* values)
    {
        ulong mask = ulong.MaxValue >> (64 - width);
        for (int i = 0, bit = 0; i < PackedFormat.BlockLength; i++, bit += width)
        {
            byte* at = source + (bit >> 3);
            values[i] = ((Word.Load(ref *at) >> (bit & 7)) | ((ulong)at[8] << 1 << (63 - (bit & 7)))) & mask;
        }
    }
}
