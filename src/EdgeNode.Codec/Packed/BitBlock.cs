using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EdgeNode.Codec.Bulk;

namespace EdgeNode.Codec.Packed;

/// <summary>Eight integers of one width, lowest bit first. Both directions may touch <see cref="Slack"/> bytes after the block.</summary>
internal static unsafe class BitBlock
{
    public const int Slack = 16;

    /// <summary>Up to this width, an integer lies within four bytes wherever it begins.</summary>
    public const int VectorWidth = 25;

    /// <summary>For each such width: which bytes each lane takes, the factor that moves its first bit to bit 7, and the mask.</summary>
    public static readonly byte[] Unpackings = [.. Enumerable.Range(0, VectorWidth + 1).SelectMany(Unpacking).SelectMany(BitConverter.GetBytes)];

    private const int UnpackingVectors = 5;

    /// <summary>Up to this width, an integer lies within eight bytes wherever it begins.</summary>
    private const int WordWidth = 64 - 7;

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

    /// <summary>Reads a block of any width. A signed <typeparamref name="T"/> goes through ZigZag.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void Unpack<T>(byte* source, int width, T* values)
        where T : unmanaged
    {
        ulong mask = width == 64 ? ulong.MaxValue : (1UL << width) - 1;
        T* end = values + PackedFormat.BlockLength;
        if (width <= WordWidth)
        {
            for (nuint bit = 0; values < end; values++, bit += (uint)width)
            {
                Elements<T>.Store(values, (Word.Load(ref *source, bit >> 3) >> (int)(bit & 7)) & mask);
            }

            return;
        }

        for (int bit = 0; values < end; values++, bit += width)
        {
            byte* at = source + (bit >> 3);
            ulong ninthByte = (ulong)at[8] << 1 << (63 - (bit & 7));
            Elements<T>.Store(values, ((Word.Load(ref *at) >> (bit & 7)) | ninthByte) & mask);
        }
    }

    /// <summary>As <see cref="Unpack"/>, four at a time, up to <see cref="VectorWidth"/>. The table is <see cref="Unpackings"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void UnpackNarrow<T>(byte* source, uint width, T* values, byte* table)
        where T : unmanaged
    {
        // SSE cannot shift each lane by a count of its own, but it can multiply.
        Vector128<int>* row = (Vector128<int>*)table + (width * UnpackingVectors);
        Vector128<int> low = Shuffles.Apply(Vector128.Load(source), Vector128.Load((byte*)row)).AsInt32();
        Vector128<int> high = Shuffles.Apply(Vector128.Load(source + (width >> 1)), Vector128.Load((byte*)(row + 1))).AsInt32();
        Vector128<int> mask = Vector128.Load((int*)(row + 4));
        StoreFour(low * Vector128.Load((int*)(row + 2)), mask, values);
        StoreFour(high * Vector128.Load((int*)(row + 3)), mask, values + 4);
    }

    /// <summary>Each integer begins at bit 7 of its lane, which for ZigZag is the sign.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void StoreFour<T>(Vector128<int> lanes, Vector128<int> mask, T* values)
        where T : unmanaged
    {
        lanes &= mask;
        Elements<T>.StoreDecoded(values, Elements<T>.IsSigned ? (lanes >>> 8) ^ (lanes << 24 >> 31) : lanes >>> 7);
    }

    private static IEnumerable<int> Unpacking(int width)
    {
        int[] firstBits = [.. Enumerable.Range(0, PackedFormat.BlockLength).Select(i => (i * width) - (i / 4 * (width / 2) * 8))];
        return [.. firstBits.Select(bit => 0x03020100 + (bit / 8 * 0x01010101)), .. firstBits.Select(bit => 0x80 >> (bit % 8)), .. Enumerable.Repeat(((1 << width) - 1) << 7, 4)];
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
}
