using EdgeNode.Codec.Bulk;
using static EdgeNode.Codec.Packed.PackedFormat;

namespace EdgeNode.Codec.Packed;

/// <summary>Reads what <see cref="PackedList"/> writes: as <see cref="ulong"/>, or through ZigZag as <see cref="long"/>.</summary>
internal static unsafe class ListDecoder
{
    /// <summary>Reads <paramref name="count"/> values. What follows them in their last block is undefined.</summary>
    public static void Read<T>(ref Cursor cursor, T* values, int count)
        where T : unmanaged
    {
        if (count == 0)
        {
            return;
        }

        ulong header = cursor.ReadAtMost((64 << LeastWidthShift) | 15, "a list's width");
        (int least, int extraBits) = ((int)header >> LeastWidthShift, (int)header & 7);
        if ((least | extraBits) == 0)
        {
            new Span<T>(values, count).Clear();
        }
        else if (cursor.Rest.Length >= PackedList.MaxBytes)
        {
            ReadBlocks(ref cursor, cursor.Rest, values, count, least, extraBits);
        }
        else
        {
            ReadLastBlocks(ref cursor, values, count, least, extraBits);
        }

        for (ulong left = (header & HasPatches) == 0 ? 0 : cursor.ReadAtMost(count, "a count of patches"); left > 0; left--)
        {
            ulong index = cursor.ReadAtMost(count - 1, "a patch's place");
            Elements<T>.Store(values + index, cursor.ReadVarint());
        }
    }

    /// <summary>Near the end of the input, reads from a copy that has room after it.</summary>
    private static void ReadLastBlocks<T>(ref Cursor cursor, T* values, int count, int least, int extraBits)
        where T : unmanaged
    {
        Span<byte> copy = stackalloc byte[PackedList.MaxBytes];
        cursor.Rest.CopyTo(copy);
        copy[cursor.Rest.Length..].Clear();
        ReadBlocks(ref cursor, copy, values, count, least, extraBits);
    }

    private static void ReadBlocks<T>(ref Cursor cursor, scoped ReadOnlySpan<byte> bytes, T* values, int count, int least, int extraBits)
        where T : unmanaged
    {
        fixed (byte* start = bytes, table = BitBlock.Unpackings)
        {
            uint widthBits = (uint)((count + BlockLength - 1) / BlockLength * extraBits);
            byte* source = start + ((widthBits + 7) >> 3);
            uint mask = (1u << extraBits) - 1, width = 0, bit = 0;
            for (T* end = values + count; values < end; bit += (uint)extraBits, source += width, values += BlockLength)
            {
                width = (uint)least + (((uint)Word.Load(ref *start, bit >> 3) >> (int)(bit & 7)) & mask);
                if (width <= BitBlock.VectorWidth && BitConverter.IsLittleEndian)
                {
                    BitBlock.UnpackNarrow(source, width, values, table);
                }
                else if (width <= 64)
                {
                    BitBlock.Unpack(source, (int)width, values);
                }
                else
                {
                    cursor.Skip(((int)bit + extraBits + 7) >> 3);
                    cursor.Require(false, "a block is wider than 64 bits");
                    return;
                }
            }

            cursor.Skip((int)(source - start) - (((-count & 7) * (int)width) >> 3));
        }
    }
}
