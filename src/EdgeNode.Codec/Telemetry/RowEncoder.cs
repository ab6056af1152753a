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

    public void Reset() => (count, maxRowBytes, lastTime, lastStep, usualWidth) = (0, MaxCellBytes, 0, 0, -1);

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
        staging.EnsureCapacity(maxRowBytes += MaxCellBytes);
    }

    /// <summary>Writes a row of no more values than there are channels. Whatever is unusual leaves by a tail call, which keeps this lean.</summary>
    public void WriteRow(long time, ReadOnlySpan<Value> values)
    {
        if (values.Length != usualWidth || !staging.HasRoom(maxRowBytes))
        {
            WriteAnyRow(time, values);
            return;
        }

        // A clock keeps its amount of jitter, so here a branch on the length guesses well.
        ref byte start = ref staging.Next;
        long step = time - lastTime;
        ulong change = ZigZag.Encode(step - lastStep), record = change + FirstRowRecord;
        nuint used;
        if (change < 0x80 - FirstRowRecord)
        {
            (start, used) = ((byte)record, 1);
        }
        else if (change < 0x4000 - FirstRowRecord)
        {
            Word.Store(ref start, 0, (record + (record & 0x3F80)) | 0x80);
            used = 2;
        }
        else if (record > change)
        {
            used = Leb128.WriteAnyUnchecked(ref start, record);
        }
        else
        {
            WriteAnyRow(time, values);
            return;
        }

        (lastTime, lastStep) = (time, step);
        ref ushort cells = ref MemoryMarshal.GetArrayDataReference(smallCells);
        ref RowChannel channel = ref MemoryMarshal.GetArrayDataReference(states);
        ref Value value = ref MemoryMarshal.GetReference(values);
        for (int left = values.Length; left != 0; left--)
        {
            long mantissa = value.Mantissa;
            ulong place = (ulong)(mantissa - channel.Mantissa + SmallReach);
            if (value.FormCode == channel.NumberForm && place < 2 * SmallReach)
            {
                nuint bytes = Unsafe.Add(ref cells, (nuint)place);
                Word.Store(ref start, used, bytes);
                used += ((bytes >> 7) & 1) + 1;
            }
            else if (value.FormCode == channel.NumberForm && ZigZag.Encode((long)place - SmallReach) + FirstDeltaCell is >= FirstDeltaCell and ulong cell)
            {
                used += Leb128.WriteAnyUnchecked(ref Unsafe.Add(ref start, used), cell);
            }
            else
            {
                staging.Advance(used);
                WriteAnyCells(MemoryMarshal.CreateReadOnlySpan(in value, left), usualWidth - left);
                return;
            }

            channel.Mantissa = mantissa;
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
        (lastStep, lastTime, usualWidth) = (usualWidth < 0 ? 0 : time - lastTime, time, count);
        bool far = change > ulong.MaxValue - FirstRowRecord;
        staging.WriteVarint(far ? FarRowRecord : change + FirstRowRecord);
        if (far)
        {
            staging.WriteVarint(change);
        }

        staging.Reserve(maxRowBytes);
        WriteAnyCells(values, 0);
        for (int i = values.Length; i < count; i++)
        {
            staging.WriteVarint(Form.Missing);
        }
    }

    /// <summary>Needs room for the cells without their texts.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void WriteAnyCells(ReadOnlySpan<Value> values, int firstChannel)
    {
        ref RowChannel channel = ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(states), firstChannel);
        ref byte start = ref staging.Next;
        nuint used = 0;
        foreach (ref readonly Value value in values)
        {
            if (value.FormCode >= Form.Number)
            {
                used += WriteNumber(ref Unsafe.Add(ref start, used), value.Mantissa, value.FormCode, ref channel);
            }
            else if (value.FormCode < Form.Text)
            {
                Unsafe.Add(ref start, used++) = (byte)value.FormCode;
            }
            else
            {
                staging.Advance(used);
                WriteChars(in value, ref channel);
                start = ref staging.Reserve(maxRowBytes);
                used = 0;
            }

            channel = ref Unsafe.Add(ref channel, 1);
        }

        staging.Advance(used);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static nuint WriteNumber(ref byte start, long mantissa, int form, ref RowChannel channel)
    {
        (long before, int places) = (channel.Mantissa, form - channel.NumberForm);
        (channel.Mantissa, channel.NumberForm) = (mantissa, form);
        ulong cell = ZigZag.Encode(mantissa - before) + FirstDeltaCell;
        nuint used = 0;
        if (places * places == 1)
        {
            // Senders that drop trailing zeros go up and down at random, so both ways are worked out and a mask keeps one.
            long coarser = places >> 1;
            (start, used) = ((byte)(FinerCell - coarser), 1);
            cell = ZigZag.Encode(mantissa - (((before * 10) & ~coarser) | ((before / 10) & coarser)));
        }
        else if (places != 0 || cell < FirstDeltaCell)
        {
            (start, Unsafe.Add(ref start, 1), used) = (NewScaleCell, (byte)(form - Form.Number), 2);
            cell = ZigZag.Encode(mantissa - Powers.Shift(before, places));
        }

        return used + Leb128.WriteUnchecked(ref Unsafe.Add(ref start, used), cell);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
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
