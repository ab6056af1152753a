using System.Buffers.Binary;

namespace EdgeNode.Storage.Database;

/// <summary>The bytes in which one page differs from another: runs of <c>length u16, offset u16, bytes</c>, then a length of 0.</summary>
internal static class PageDelta
{
    /// <summary>Runs are at least a stride apart, which is more than a run's overhead, so one whole page is the worst case.</summary>
    public const int MaxBytes = PageFile.PageBytes + 6;

    private const int Stride = 16;

    public static int Write(ReadOnlySpan<byte> before, ReadOnlySpan<byte> after, Span<byte> delta)
    {
        int length = 0;
        for (int start = before.CommonPrefixLength(after); start < after.Length;)
        {
            int end = start;
            int same = 0;
            while (end < after.Length && same < Stride)
            {
                end = Math.Min(end + Stride, after.Length);
                same = before[end..].CommonPrefixLength(after[end..]);
            }

            BinaryPrimitives.WriteUInt16LittleEndian(delta[length..], (ushort)(end - start));
            BinaryPrimitives.WriteUInt16LittleEndian(delta[(length + 2)..], (ushort)start);
            after[start..end].CopyTo(delta[(length + 4)..]);
            length += 4 + end - start;
            start = end + same;
        }

        BinaryPrimitives.WriteUInt16LittleEndian(delta[length..], 0);
        return length + 2;
    }

    /// <summary>Applies the delta at the start of some bytes, and returns its length.</summary>
    public static int Apply(ReadOnlySpan<byte> delta, Span<byte> page)
    {
        int at = 0;
        for (int count; (count = BinaryPrimitives.ReadUInt16LittleEndian(delta[at..])) > 0; at += 4 + count)
        {
            delta.Slice(at + 4, count).CopyTo(page[BinaryPrimitives.ReadUInt16LittleEndian(delta[(at + 2)..])..]);
        }

        return at + 2;
    }
}
