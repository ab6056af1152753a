using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static EdgeNode.Codec.Packed.PackedFormat;

namespace EdgeNode.Codec.Packed;

/// <summary>Gathers rows into columns, and writes them a group at a time.</summary>
internal sealed unsafe class PackedEncoder
{
    /// <summary>A group ends early once its table has this many texts. One more row adds at most one for each channel.</summary>
    private const int TextsPerGroup = 256;

    private const int UsualChannels = 32;

    private readonly Staging staging;
    private readonly List<Value> texts = new(TextsPerGroup + UsualChannels);
    private ChannelEncoding[] channels = [];
    private long[] mantissaColumns = [];
    private byte[] formColumns = [];
    private Column<long> timeColumn;
    private SequenceHabit timeHabit;
    private long lastTime;
    private int count;
    private int rows;

    public PackedEncoder(Staging staging)
    {
        this.staging = staging;
        staging.EnsureCapacity(ColumnEncoder.MaxBytes);
    }

    public void Reset()
    {
        (count, rows) = (0, 0);
        lastTime = 0;
        timeHabit = default;
        texts.Clear();
    }

    public void ShiftTimes(int places)
    {
        lastTime = Powers.Shift(lastTime, places);
        foreach (ref long time in timeColumn[..rows])
        {
            time = Powers.Shift(time, places);
        }
    }

    public void AddChannel()
    {
        if (count == channels.Length)
        {
            int capacity = count == 0 ? 2 : Math.Max(UsualChannels, count * 2);
            Array.Resize(ref channels, capacity);
            Array.Resize(ref mantissaColumns, capacity * Stride);

            // Comparing neighbours loads a vector's length beyond the last column.
            Array.Resize(ref formColumns, (capacity + 1) * Stride);
            texts.Capacity = TextsPerGroup + Math.Max(UsualChannels, capacity);
        }

        mantissaColumns.AsSpan(count * Stride, rows).Clear();
        formColumns.AsSpan(count * Stride, rows).Clear();
        channels[count++] = default;
    }

    /// <summary>Takes a row of no more values than there are channels.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void WriteRow(long time, ReadOnlySpan<Value> values)
    {
        nuint row = (uint)rows;
        Unsafe.Add(ref timeColumn[0], row) = time;
        ref long mantissas = ref MemoryMarshal.GetArrayDataReference(mantissaColumns);
        ref byte forms = ref MemoryMarshal.GetArrayDataReference(formColumns);
        nuint at = row;
        nint unusual = values.Length - count;
        foreach (ref readonly Value value in values)
        {
            Unsafe.Add(ref mantissas, at) = value.Mantissa;
            Unsafe.Add(ref forms, at) = (byte)value.FormCode;
            at += Stride;
            unusual |= value.CharsAddress;
        }

        if (unusual != 0 || row == GroupRows - 1)
        {
            FinishRow(values);
        }
        else
        {
            rows = (int)row + 1;
        }
    }

    /// <summary>Takes rows of numbers, as far as the group has room and the tick holds their times. Returns how many.</summary>
    /// <param name="times">The rows' times, in the stream's unit.</param>
    /// <param name="columns">From the first channel's first number on.</param>
    /// <param name="columnLength">How far apart the channels are.</param>
    /// <param name="forms">Each channel's form.</param>
    /// <param name="tick">What the stored times count.</param>
    public int WriteColumns(ReadOnlySpan<long> times, ReadOnlySpan<long> columns, int columnLength, ReadOnlySpan<byte> forms, in Tick tick)
    {
        int taken = tick.CountAll(times[..Math.Min(times.Length, GroupRows - rows)], timeColumn[rows..]);
        for (int i = 0; i < count; i++)
        {
            columns.Slice(i * columnLength, taken).CopyTo(mantissaColumns.AsSpan((i * Stride) + rows));
            formColumns.AsSpan((i * Stride) + rows, taken).Fill(forms[i]);
        }

        rows += taken;
        if (rows == GroupRows)
        {
            WriteGroup();
        }

        return taken;
    }

    public void WriteGroup()
    {
        if (rows == 0)
        {
            return;
        }

        staging.WriteVarint((ulong)(GroupRecord + rows));
        WriteTimes();
        staging.WriteVarint((ulong)texts.Count);
        foreach (Value text in texts)
        {
            staging.WriteVarint((ulong)text.FormCode);
            staging.WriteString(text.Chars!);
        }

        for (int i = 0; i < count; i++)
        {
            fixed (byte* output = &staging.Reserve(ColumnEncoder.MaxBytes), forms = &formColumns[i * Stride])
            fixed (long* mantissas = &mantissaColumns[i * Stride])
            {
                staging.Advance((nuint)(ColumnEncoder.Write(output, mantissas, forms, rows, ref channels[i]) - output));
            }
        }

        rows = 0;
        texts.Clear();
    }

    private void WriteTimes()
    {
        fixed (byte* output = &staging.Reserve(1 + SequenceEncoder.MaxBytes))
        fixed (long* times = &timeColumn[0])
        {
            int flags = 0;
            staging.Advance((nuint)(SequenceEncoder.Write(output + 1, times, rows, ref lastTime, ref timeHabit, ref flags) - output));
            *output = (byte)flags;
        }
    }

    /// <summary>Puts the row's texts and wide numbers into the table, marks the channels beyond the row as missing, and ends a full group.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void FinishRow(ReadOnlySpan<Value> values)
    {
        for (int i = 0, at = rows; i < count; i++, at += Stride)
        {
            if (i >= values.Length)
            {
                (formColumns[at], mantissaColumns[at]) = (Form.Missing, 0);
            }
            else if (values[i].Chars is not null)
            {
                bool repeats = rows > 0 && formColumns[at - 1] == Form.Text && texts[(int)mantissaColumns[at - 1]] == values[i];
                (formColumns[at], mantissaColumns[at]) = (Form.Text, repeats ? mantissaColumns[at - 1] : PlaceOf(values[i]));
            }
        }

        if (++rows == GroupRows || texts.Count >= TextsPerGroup)
        {
            WriteGroup();
        }
    }

    private int PlaceOf(in Value text)
    {
        for (int place = 0; place < Math.Min(texts.Count, TextsPerGroup); place++)
        {
            if (texts[place] == text)
            {
                return place;
            }
        }

        texts.Add(text);
        return texts.Count - 1;
    }
}
