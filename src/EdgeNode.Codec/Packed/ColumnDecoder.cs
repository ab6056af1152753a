using System.Runtime.CompilerServices;
using static EdgeNode.Codec.PackedFormat;

namespace EdgeNode.Codec;

/// <summary>Reads what <see cref="ColumnEncoder"/> and <see cref="DecimalEncoder"/> write. Each stage spreads its cells out in place, last first.</summary>
internal static unsafe class ColumnDecoder
{
    public static void Read(ref Cursor cursor, long* mantissas, byte* forms, int rows, int textCount, ref PackedChannel channel)
    {
        int flags = (int)cursor.ReadAtMost(sbyte.MaxValue, "a column's flags");
        if ((flags & HasRepeats) == 0)
        {
            ReadCells(ref cursor, flags, mantissas, forms, rows, textCount, ref channel);
            return;
        }

        Unsafe.SkipInit(out Column<ulong> changeColumn);
        ulong* changes = (ulong*)&changeColumn;
        PackedList.Read(ref cursor, changes, rows - 1);
        (ulong cell, ulong union) = (0, 0);
        for (int i = 0; i < rows - 1; i++)
        {
            cell += changes[i];
            union |= changes[i];
        }

        cursor.Require(union <= 1, "a mark of change is not 0 or 1");
        if (cursor.IsTorn)
        {
            return;
        }

        ReadCells(ref cursor, flags, mantissas, forms, (int)cell + 1, textCount, ref channel);
        for (nint row = rows - 1; row > 0; row--)
        {
            mantissas[row] = mantissas[cell];
            forms[row] = forms[cell];
            cell -= changes[row - 1];
        }
    }

    private static void ReadCells(ref Cursor cursor, int flags, long* mantissas, byte* forms, int cells, int textCount, ref PackedChannel channel)
    {
        if ((flags & HasKinds) == 0)
        {
            ReadNumbers(ref cursor, flags, mantissas, forms, cells, ref channel);
            return;
        }

        Unsafe.SkipInit(out Column<ulong> kinds);
        Unsafe.SkipInit(out Column<ulong> places);
        PackedList.Read(ref cursor, (ulong*)&kinds, cells);
        int numbers = ((ReadOnlySpan<ulong>)kinds)[..cells].Count(0UL);
        int texts = ((ReadOnlySpan<ulong>)kinds)[..cells].Count(Form.Text + 1UL);
        PackedList.Read(ref cursor, (ulong*)&places, texts);
        cursor.Require(!((ReadOnlySpan<ulong>)kinds)[..cells].ContainsAnyExceptInRange(0UL, Form.Text + 1UL), "a value's kind is unknown");
        cursor.Require(!((ReadOnlySpan<ulong>)places)[..texts].ContainsAnyInRange((ulong)textCount, ulong.MaxValue), "a text is not in its group's table");
        if (cursor.IsTorn)
        {
            return;
        }

        if (numbers > 0)
        {
            ReadNumbers(ref cursor, flags, mantissas, forms, numbers, ref channel);
        }

        for (int cell = cells - 1; cell >= 0; cell--)
        {
            int form = (int)kinds[cell] - 1;
            mantissas[cell] = form < 0 ? mantissas[--numbers] : form == Form.Text ? (long)places[--texts] : form == Form.True ? 1 : 0;
            forms[cell] = form < 0 ? forms[numbers] : (byte)form;
        }
    }

    private static void ReadNumbers(ref Cursor cursor, int flags, long* mantissas, byte* forms, int count, ref PackedChannel channel)
    {
        if ((flags & HasScales) != 0)
        {
            int scale = (int)cursor.ReadAtMost(Value.MaxScale, "a count of decimals");
            channel.SetScales(scale, (int)cursor.ReadAtMost(scale, "a least count of decimals"));
        }

        SequenceDecoder.Read(ref cursor, flags, mantissas, count, ref channel.Head);
        int form = Form.Number + channel.Scale;
        new Span<byte>(forms, count).Fill((byte)form);
        if ((flags & HasTails) != 0)
        {
            ReadTails(ref cursor, mantissas, forms, count, form);
        }

        if (channel.LeastScale < channel.Scale)
        {
            DropZeros(mantissas, forms, count, form, Form.Number + channel.LeastScale);
        }
    }

    private static void ReadTails(ref Cursor cursor, long* mantissas, byte* forms, int count, int form)
    {
        Unsafe.SkipInit(out Column<ulong> lengthColumn);
        Unsafe.SkipInit(out Column<ulong> tailColumn);
        ulong* lengths = (ulong*)&lengthColumn;
        ulong* tails = (ulong*)&tailColumn;
        PackedList.Read(ref cursor, lengths, count);
        var allLengths = new ReadOnlySpan<ulong>(lengths, count);
        cursor.Require(!allLengths.ContainsAnyExceptInRange(0UL, (ulong)(Form.Number + Value.MaxScale - form)), "a number has too many decimals");
        PackedList.Read(ref cursor, tails, count - allLengths.Count(0UL));
        for (int i = 0; i < count && !cursor.IsTorn; i++)
        {
            if (lengths[i] > 0)
            {
                mantissas[i] = Powers.Shift(mantissas[i], (int)lengths[i]) + ZigZag.Decode(*tails++);
                forms[i] += (byte)lengths[i];
            }
        }
    }

    private static void DropZeros(long* mantissas, byte* forms, int count, int form, int leastForm)
    {
        for (int i = 0; i < count; i++)
        {
            if (forms[i] == form)
            {
                while (forms[i] > leastForm && mantissas[i] % 10 == 0)
                {
                    mantissas[i] /= 10;
                    forms[i]--;
                }
            }
        }
    }
}
