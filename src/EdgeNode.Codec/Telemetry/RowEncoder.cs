using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static EdgeNode.Codec.TelemetryFormat;

namespace EdgeNode.Codec;

/// <summary>Writes the row layout: the change in the time step, then one cell for each channel.</summary>
internal sealed class RowEncoder(Staging staging)
{
    /// <summary>A cell without its text: the mark, a scale and a varint.</summary>
    private const int MaxCellBytes = 2 + Leb128.MaxLength;

    /// <summary>The steps from minus this to just below it take one byte or two.</summary>
    private const int SmallReach = ((1 << 14) - FirstDeltaCell) / 2;

    /// <summary>The bytes of those steps. Looking them up takes half the instructions, and a signal uses only a few lines of cache.</summary>
    private static readonly ushort[] SmallCells = TabulateSmallCells();

    private readonly ushort[] smallCells = SmallCells;
    private RowChannel[] states = [];
    private int count;
    private int maxRowBytes;
    private long lastTime;
    private long lastStep;

    /// <summary>The values of a whole row, or -1 before the first row, so that one test covers both.</summary>
    private int usualWidth = -1;

    public long LastStep => lastStep;

    public void Reset()
    {
        count = 0;
        maxRowBytes = MaxCellBytes;
        usualWidth = -1;
        (lastTime, lastStep) = (0, 0);
    }

    public void ShiftTimes(int places) => (lastTime, lastStep) = (Powers.Shift(lastTime, places), Powers.Shift(lastStep, places));

    /// <summary>Goes on after a row that <see cref="HeldRows"/> wrote, with the decimals of the last one written here.</summary>
    public void Resume(long time, long step, ReadOnlySpan<long> numbers)
    {
        (lastTime, lastStep) = (time, step);
        for (int i = 0; i < numbers.Length; i++)
        {
            states[i].Mantissa = numbers[i];
        }
    }

    public void AddChannel()
    {
        if (count == states.Length)
        {
            Array.Resize(ref states, Math.Max(4, count * 2));
        }

        states[count++] = RowChannel.Initial;
        usualWidth = usualWidth < 0 ? usualWidth : count;
        maxRowBytes += MaxCellBytes;
        staging.EnsureCapacity(maxRowBytes);
    }

    /// <summary>Writes a row of no more values than there are channels. Whatever is unusual leaves by a tail call, which keeps this lean.</summary>
    public void WriteRow(long time, ReadOnlySpan<Value> values)
    {
        long step = time - lastTime;
        ulong record = ZigZag.Encode(step - lastStep) + FirstRowRecord;
        if (values.Length != usualWidth || !staging.HasRoom(maxRowBytes) || record < FirstRowRecord)
        {
            WriteAnyRow(time, values);
            return;
        }

        lastTime = time;
        lastStep = step;
        ref byte start = ref staging.Next;
        nuint used = 1;

        // A clock keeps its amount of jitter, so here a branch on the length guesses well.
        if (record < 0x80)
        {
            start = (byte)record;
        }
        else if (record < 0x4000)
        {
            Word.Store(ref start, 0, (record + (record & 0x3F80)) | 0x80);
            used = 2;
        }
        else
        {
            used = Leb128.WriteAnyUnchecked(ref start, record);
        }

        ref RowChannel channel = ref MemoryMarshal.GetArrayDataReference(states);
        ref ushort cells = ref MemoryMarshal.GetArrayDataReference(smallCells);
        ref Value value = ref MemoryMarshal.GetReference(values);
        for (int left = values.Length; left != 0; left--)
        {
            if (!TryWriteSmallStep(ref start, ref used, in value, ref channel, ref cells))
            {
                staging.Advance(used);
                WriteAnyCells(MemoryMarshal.CreateReadOnlySpan(in value, left), ref channel);
                return;
            }

            channel = ref Unsafe.Add(ref channel, 1);
            value = ref Unsafe.Add(ref value, 1);
        }

        staging.Advance(used);
    }

    private static ushort[] TabulateSmallCells()
    {
        ushort[] table = new ushort[2 * SmallReach];
        for (int place = 0; place < table.Length; place++)
        {
            uint cell = ZigZag.Encode(place - SmallReach) + FirstDeltaCell;
            table[place] = (ushort)(cell < 0x80 ? cell : (cell >> 7 << 8) | 0x80 | (cell & 0x7F));
        }

        return table;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void WriteAnyRow(long time, ReadOnlySpan<Value> values)
    {
        ulong change = ZigZag.Encode(time - lastTime - lastStep);
        lastStep = usualWidth < 0 ? 0 : time - lastTime;
        lastTime = time;
        usualWidth = count;

        bool far = change > ulong.MaxValue - FirstRowRecord;
        staging.WriteVarint(far ? FarRowRecord : change + FirstRowRecord);
        if (far)
        {
            staging.WriteVarint(change);
        }

        staging.Reserve(maxRowBytes);
        WriteAnyCells(values, ref MemoryMarshal.GetArrayDataReference(states));
        for (int i = values.Length; i < count; i++)
        {
            staging.WriteVarint(Form.Missing);
        }
    }

    /// <summary>Needs room for the cells without their texts.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void WriteAnyCells(ReadOnlySpan<Value> values, ref RowChannel channel)
    {
        ref byte start = ref staging.Next;
        nuint used = 0;
        ref ushort cells = ref MemoryMarshal.GetArrayDataReference(smallCells);
        ref Value value = ref MemoryMarshal.GetReference(values);
        for (int left = values.Length; left != 0; left--)
        {
            if (value.FormCode == channel.NumberForm)
            {
                if (!TryWriteSmallStep(ref start, ref used, in value, ref channel, ref cells))
                {
                    used += WriteLargeStep(ref Unsafe.Add(ref start, used), value.Mantissa, ref channel);
                }
            }
            else if (value.FormCode >= Form.Number)
            {
                used += WriteRescaled(ref Unsafe.Add(ref start, used), value.Mantissa, value.FormCode, ref channel);
            }
            else if (value.FormCode < Form.Text)
            {
                Unsafe.Add(ref start, used++) = (byte)value.FormCode;
            }
            else
            {
                staging.Advance(used);
                WriteCharsAndRest(MemoryMarshal.CreateReadOnlySpan(in value, left), ref channel);
                return;
            }

            channel = ref Unsafe.Add(ref channel, 1);
            value = ref Unsafe.Add(ref value, 1);
        }

        staging.Advance(used);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void WriteCharsAndRest(ReadOnlySpan<Value> values, ref RowChannel channel)
    {
        foreach (ref readonly Value value in values)
        {
            if (value.Chars is null)
            {
                staging.Reserve(MaxCellBytes);
                WriteAnyCells(new ReadOnlySpan<Value>(in value), ref channel);
            }
            else
            {
                WriteChars(in value, ref channel);
            }

            channel = ref Unsafe.Add(ref channel, 1);
        }
    }

    /// <summary>Fails unless the value is a number with the decimals of the one before, and a step of one byte or two.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TryWriteSmallStep(ref byte start, ref nuint used, in Value value, ref RowChannel channel, ref ushort cells)
    {
        ulong place = (ulong)(value.Mantissa - channel.Mantissa + SmallReach);
        if (value.FormCode != channel.NumberForm || place >= 2 * SmallReach)
        {
            return false;
        }

        channel.Mantissa = value.Mantissa;
        nuint bytes = Unsafe.Add(ref cells, (nuint)place);
        Word.Store(ref start, used, bytes);
        used += ((bytes >> 7) & 1) + 1;
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static nuint WriteLargeStep(ref byte start, long mantissa, ref RowChannel channel)
    {
        ulong cell = ZigZag.Encode(mantissa - channel.Mantissa) + FirstDeltaCell;
        channel.Mantissa = mantissa;
        nuint used = 0;
        if (cell < FirstDeltaCell)
        {
            // The cell has wrapped, so the step follows a scale that stays as it is.
            used = WriteNewScale(ref start, channel.NumberForm);
            cell -= FirstDeltaCell;
        }

        return used + Leb128.WriteAnyUnchecked(ref Unsafe.Add(ref start, used), cell);
    }

    /// <summary>Writes a number with other decimals than the one before.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static nuint WriteRescaled(ref byte start, long mantissa, int form, ref RowChannel channel)
    {
        long before = channel.Mantissa;
        int places = form - channel.NumberForm;
        channel.Mantissa = mantissa;
        channel.NumberForm = form;
        if (places * places != 1)
        {
            nuint used = WriteNewScale(ref start, form);
            return used + Leb128.WriteAnyUnchecked(ref Unsafe.Add(ref start, used), ZigZag.Encode(mantissa - Powers.Shift(before, places)));
        }

        long coarser = places >> 1;
        start = (byte)(FinerCell - coarser);
        return 1 + Leb128.WriteUnchecked(ref Unsafe.Add(ref start, 1), ZigZag.Encode(mantissa - Powers.ShiftOnce(before, coarser)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static nuint WriteNewScale(ref byte start, int form)
    {
        start = NewScaleCell;
        Unsafe.Add(ref start, 1) = (byte)(form - Form.Number);
        return 2;
    }

    private void WriteChars(in Value value, ref RowChannel channel)
    {
        if (value.FormCode == channel.CharsForm && value.Chars == channel.Chars)
        {
            staging.WriteVarint(SameCharsCell);
            return;
        }

        staging.WriteVarint((ulong)value.FormCode);
        staging.WriteString(value.Chars!);
        (channel.CharsForm, channel.Chars) = (value.FormCode, value.Chars);
    }
}
