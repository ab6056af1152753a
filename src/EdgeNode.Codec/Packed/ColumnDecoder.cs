using System.Runtime.CompilerServices;
using static EdgeNode.Codec.Packed.PackedFormat;

namespace EdgeNode.Codec.Packed;

/// <summary>Reads what <see cref="ColumnEncoder"/> and <see cref="DecimalEncoder"/> write. Each stage spreads its cells out in place, last first.</summary>
internal static unsafe class ColumnDecoder
{
    public static void Read(ref Cursor cursor, long* mantissas, byte* forms, int rows, int textCount, ref PackedChannel channel)
    {
        int flags = cursor.ReadByte();
        if (flags >= AllMissing)
        {
            cursor.Require(flags == AllMissing, "a column has unknown flags");
            new Span<long>(mantissas, rows).Clear();
            new Span<byte>(forms, rows).Clear();
            return;
        }

        if ((flags & HasRepeats) == 0)
        {
            ReadCells(ref cursor, flags, mantissas, forms, rows, textCount, ref channel);
            return;
        }

        Unsafe.SkipInit(out Column<ulong> marks);
        ListDecoder.Read(ref cursor, (ulong*)&marks, rows - 1);
        int cells = Repeats.Resolve((ulong*)&marks, rows);
        cursor.Require(cells > 0, "a row repeats a cell before the first");
        if (!cursor.IsTorn)
        {
            ReadCells(ref cursor, flags, mantissas, forms, cells, textCount, ref channel);
            Repeats.Spread(mantissas, forms, rows, (ulong*)&marks, cells);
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
        ListDecoder.Read(ref cursor, (ulong*)&kinds, cells);
        int numbers = ((ReadOnlySpan<ulong>)kinds)[..cells].Count(0UL);
        int texts = ((ReadOnlySpan<ulong>)kinds)[..cells].Count(Form.Text + 1UL);
        ListDecoder.Read(ref cursor, (ulong*)&places, texts);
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
        ulong longest = cursor.ReadAtMost(Form.Number + Value.MaxScale - form, "a tail's length");
        ListDecoder.Read(ref cursor, lengths, count);
        var allLengths = new ReadOnlySpan<ulong>(lengths, count);
        cursor.Require(!allLengths.ContainsAnyExceptInRange(0UL, longest), "a tail has no digits");
        ListDecoder.Read(ref cursor, tails, count - allLengths.Count(0UL));
        for (int i = 0; i < count && !cursor.IsTorn; i++)
        {
            if (lengths[i] > 0)
            {
                int length = (int)(longest + 1 - lengths[i]);
                mantissas[i] = Tail.Join(mantissas[i], length, *tails++);
                forms[i] += (byte)length;
            }
        }
    }

    /// <summary>One digit a pass, each pass on what the last one left. A zero turns up at random, so no branch depends on it.</summary>
    private static void DropZeros(long* mantissas, byte* forms, int count, int form, int leastForm)
    {
        byte* places = stackalloc byte[Stride];
        nint left = 0;
        for (nint i = 0; i < count; i++)
        {
            places[left] = (byte)i;
            left += (Tenths.Key(mantissas[i]) < Tenths.WholeKeys ? 1 : 0) & (forms[i] == form ? 1 : 0);
        }

        while (left > 0 && --form >= leastForm)
        {
            byte* end = places + left;
            left = 0;
            for (byte* place = places; place < end; place++)
            {
                nuint i = places[left] = *place;
                long tenth = mantissas[i] = Tenths.Of(mantissas[i]);
                forms[i] = (byte)form;
                left += Tenths.Key(tenth) < Tenths.WholeKeys ? 1 : 0;
            }
        }
    }
}
