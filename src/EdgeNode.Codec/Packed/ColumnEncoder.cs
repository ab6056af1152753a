using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static EdgeNode.Codec.PackedFormat;

namespace EdgeNode.Codec;

/// <summary>What the packed writer remembers of a channel.</summary>
internal struct ChannelEncoding
{
    public PackedChannel Carried;
    public SequenceHabit Habit;

    /// <summary>About what a value cost in the last group that had changes, or 0 before that.</summary>
    public int BitsPerValue;
}

/// <summary>Writes one channel of a group: which rows change, which of those are not numbers, and the numbers.</summary>
internal static unsafe class ColumnEncoder
{
    public const int MaxBytes = 1 + (3 * PackedList.MaxBytes) + DecimalEncoder.MaxBytes;

    /// <summary>The header and widths of the list that marks the changes.</summary>
    private const int ChangeListBits = 24;

    /// <summary>Writes the column, which it may change, and returns the end of what it wrote. A text's mantissa is its place in the table.</summary>
    public static byte* Write(byte* output, long* mantissas, byte* forms, int rows, ref ChannelEncoding channel)
    {
        Unsafe.SkipInit(out Column<ulong> changeColumn);
        ulong* changes = (ulong*)&changeColumn;
        (int changed, int busyRows) = FindChanges(mantissas, forms, rows, changes);
        int needless = busyRows - changed;
        if (changed == 0)
        {
            return forms[0] >= Form.Number ? WriteCells(output, output + 1, 0, mantissas, forms, rows, ref channel)
                : WriteChanges(output, mantissas, forms, rows, changes, ref channel);
        }

        byte* end;
        if (channel.BitsPerValue == 0)
        {
            // Nothing is known of this channel yet, so write it plainly to see what its values cost.
            ChannelEncoding before = channel;
            end = WriteCells(output, output + 1, 0, mantissas, forms, rows, ref channel);
            channel.BitsPerValue = before.BitsPerValue = BitsEach(end - output, busyRows);
            if (needless * channel.BitsPerValue <= busyRows + ChangeListBits)
            {
                return end;
            }

            channel = before;
        }

        bool marksChanges = needless * channel.BitsPerValue > busyRows + ChangeListBits;
        end = marksChanges ? WriteChanges(output, mantissas, forms, rows, changes, ref channel)
            : WriteCells(output, output + 1, 0, mantissas, forms, rows, ref channel);
        channel.BitsPerValue = marksChanges ? BitsEach(end - output - (busyRows / 8), changed) : BitsEach(end - output, busyRows);
        return end;
    }

    private static int BitsEach(long bytes, int values) => Math.Max(1, (((int)bytes * 8) - (2 * ChangeListBits)) / values);

    /// <summary>Marks the rows after the first that differ from the row before. Returns their count, and the rows of the blocks they are in.</summary>
    private static (int Changed, int BusyRows) FindChanges(long* mantissas, byte* forms, int rows, ulong* changes)
    {
        (int changed, int busyRows) = (0, 0);
        for (int first = 0; first < rows - 1; first += BlockLength)
        {
            int length = Math.Min(BlockLength, rows - 1 - first);
            uint differing = Differing(mantissas + first, forms + first) & ((1u << length) - 1);
            ((byte*)(changes + GroupRows))[first / BlockLength] = (byte)differing;
            changed += BitOperations.PopCount(differing);
            busyRows += differing == 0 ? 0 : length;
        }

        return (changed, busyRows);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Differing(long* mantissas, byte* forms)
    {
        uint same = 0;
        for (int i = 0; i < BlockLength; i += 2)
        {
            same |= Vector128.ExtractMostSignificantBits(Vector128.Equals(Vector128.Load(mantissas + i), Vector128.Load(mantissas + i + 1))) << i;
        }

        return ~(same & Vector128.ExtractMostSignificantBits(Vector128.Equals(Vector128.Load(forms), Vector128.Load(forms + 1))));
    }

    private static byte* WriteChanges(byte* output, long* mantissas, byte* forms, int rows, ulong* changes, ref ChannelEncoding channel)
    {
        int count = 1;
        for (int i = 0; i < rows - 1; i++)
        {
            changes[i] = (ulong)(((byte*)(changes + GroupRows))[i / BlockLength] >> (i % BlockLength)) & 1;
            mantissas[count] = mantissas[i + 1];
            forms[count] = forms[i + 1];
            count += (int)changes[i];
        }

        return WriteCells(output, PackedList.Write(output + 1, changes, rows - 1), HasRepeats, mantissas, forms, count, ref channel);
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
