using System.Runtime.CompilerServices;
using static EdgeNode.Codec.Packed.PackedFormat;

namespace EdgeNode.Codec.Packed;

/// <summary>What the packed writer remembers of a channel.</summary>
internal struct ChannelEncoding
{
    public PackedChannel Carried;
    public SequenceHabit Habit;

    /// <summary>About what a value cost in the last group that had changes, or 0 before that.</summary>
    public int BitsPerValue;
    public int GroupsUntilSearch;

    /// <summary>Above 0 while the signal is so restless that looking for repeats is not worth the time.</summary>
    public int GroupsUntilLook;
}

/// <summary>Writes one channel of a group: which rows share a cell, which cells are not numbers, and the numbers.</summary>
internal static unsafe class ColumnEncoder
{
    public const int MaxBytes = 1 + (3 * PackedList.MaxBytes) + DecimalEncoder.MaxBytes;

    // Estimates in bits: the header and widths of the list of marks, and a mark that can reach back.
    private const int MarkListBits = 24;
    private const int ReturnMarkBits = 5;

    /// <summary>Cheaper values are not worth looking up.</summary>
    private const int LeastBitsForReturns = 12;

    private const int GroupsPerSearch = 8;
    private const int GroupsPerLook = 4;

    /// <summary>Writes the column, which it may change, and returns the end of what it wrote. A text's mantissa is its place in the table.</summary>
    public static byte* Write(byte* output, long* mantissas, byte* forms, int rows, ref ChannelEncoding channel)
    {
        if (--channel.GroupsUntilLook >= 0 && forms[0] >= Form.Number)
        {
            return WriteCells(output, output + 1, 0, mantissas, forms, rows, ref channel);
        }

        byte* changes = stackalloc byte[Repeats.ChangeBytes];
        (int changed, int busyRows) = Repeats.FindChanges(mantissas, forms, rows, changes);
        if (changed == 0 && forms[0] == Form.Missing)
        {
            *output = AllMissing;
            return output + 1;
        }

        byte* plainEnd = null;
        ChannelEncoding before = channel;
        if (changed > 0 && channel.BitsPerValue == 0)
        {
            // Nothing is known of this channel yet, so write it plainly to see what its values cost.
            plainEnd = WriteCells(output, output + 1, 0, mantissas, forms, rows, ref channel);
            channel.BitsPerValue = BitsEach(plainEnd - output, busyRows);
        }

        int saved = (busyRows - changed) * channel.BitsPerValue;
        channel.GroupsUntilLook = 0;
        byte* afterMarks = TryWriteReturns(output + 1, mantissas, forms, rows, changes, busyRows, ref channel);
        if (afterMarks == null)
        {
            if (changed == 0 ? forms[0] >= Form.Number : saved <= busyRows + MarkListBits)
            {
                plainEnd = plainEnd != null ? plainEnd : WriteCells(output, output + 1, 0, mantissas, forms, rows, ref channel);
                channel.BitsPerValue = changed > 0 ? BitsEach(plainEnd - output, busyRows) : channel.BitsPerValue;
                channel.GroupsUntilLook = saved < busyRows / 2 && channel.BitsPerValue < LeastBitsForReturns ? GroupsPerLook - 1 : 0;
                return plainEnd;
            }

            afterMarks = PackedList.WriteBits(output + 1, changes, rows - 1);
        }

        (channel.Carried, channel.Habit) = (before.Carried, before.Habit);
        int cells = Repeats.Gather(mantissas, forms, changes);
        byte* end = WriteCells(output, afterMarks, HasRepeats, mantissas, forms, cells, ref channel);
        channel.BitsPerValue = changed > 0 ? BitsEach(end - afterMarks, cells) : channel.BitsPerValue;
        return end;
    }

    /// <summary>Leaves out about what a column costs whatever its length.</summary>
    private static int BitsEach(long bytes, int values) => Math.Max(1, (((int)bytes * 8) - MarkListBits) / values);

    /// <summary>
    /// A converter with few levels, printed with many digits, keeps returning to the same costly values. If marking those pays, this
    /// writes the marks, leaves only the new cells in <paramref name="changes"/>, and returns the end of what it wrote. Otherwise null.
    /// </summary>
    private static byte* TryWriteReturns(byte* output, long* mantissas, byte* forms, int rows, byte* changes, int busyRows, ref ChannelEncoding channel)
    {
        if (busyRows == 0 || channel.BitsPerValue < LeastBitsForReturns || --channel.GroupsUntilSearch >= 0)
        {
            return null;
        }

        Unsafe.SkipInit(out Column<ulong> marks);
        byte* news = stackalloc byte[Repeats.ChangeBytes];
        int returns = Repeats.MarkReturns(mantissas, forms, changes, (ulong*)&marks, news);
        int saved = returns * channel.BitsPerValue;
        int spent = Math.Min(busyRows, returns * BlockLength / 2) * (ReturnMarkBits - 1);
        channel.GroupsUntilSearch = saved > spent / 2 && returns > 2 ? 0 : GroupsPerSearch - 1;
        if (saved <= spent + (busyRows / 2) + MarkListBits)
        {
            return null;
        }

        Unsafe.CopyBlockUnaligned(changes, news, Repeats.ChangeBytes);
        return PackedList.Write(output, (ulong*)&marks, rows - 1);
    }

    private static byte* WriteCells(byte* start, byte* output, int flags, long* mantissas, byte* forms, int count, ref ChannelEncoding channel)
    {
        Unsafe.SkipInit(out Column<long> numbers);
        Unsafe.SkipInit(out Column<byte> numberForms);
        if (new ReadOnlySpan<byte>(forms, count).ContainsAnyInRange((byte)0, (byte)Form.Wide))
        {
            flags |= HasKinds;
            output = WriteKinds(output, mantissas, forms, ref count, (long*)&numbers, (byte*)&numberForms);
            mantissas = (long*)&numbers;
            forms = (byte*)&numberForms;
        }

        output = count == 0 ? output : DecimalEncoder.Write(output, mantissas, forms, count, ref channel, ref flags);
        *start = (byte)flags;
        return output;
    }

    /// <summary>Writes what kind each cell is, and which texts they are, and copies out the numbers.</summary>
    private static byte* WriteKinds(byte* output, long* mantissas, byte* forms, ref int count, long* numbers, byte* numberForms)
    {
        Unsafe.SkipInit(out Column<ulong> kinds);
        Unsafe.SkipInit(out Column<ulong> texts);
        (int cells, int numberCount, int textCount) = (count, 0, 0);
        for (int i = 0; i < cells; i++)
        {
            int form = forms[i];
            kinds[i] = form >= Form.Number ? 0 : (uint)form + 1;
            (numbers[numberCount], numberForms[numberCount], texts[textCount]) = (mantissas[i], forms[i], (ulong)mantissas[i]);
            numberCount += form >= Form.Number ? 1 : 0;
            textCount += form == Form.Text ? 1 : 0;
        }

        count = numberCount;
        return PackedList.Write(PackedList.Write(output, (ulong*)&kinds, cells), (ulong*)&texts, textCount);
    }
}
