using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static EdgeNode.Codec.TelemetryFormat;

namespace EdgeNode.Codec;

/// <summary>
/// Writes the row layout: the change in the time step, then one cell for each channel. Apart from texts, those are varints.
/// They are held as integers until <see cref="WriteHeld"/> encodes many at once on the vector unit.
/// </summary>
/// <param name="staging">Where the bytes go.</param>
/// <param name="spareVarints">The most that may be held when a row begins.</param>
internal sealed partial class RowEncoder(Staging staging, int spareVarints)
{
    private ulong[] held = new ulong[spareVarints + MaxRecordVarints];
    private int heldCount;

    // Each channel's last number, and its last text or wide number.
    private long[] mantissas = [];
    private int[] forms = [];
    private Value[] lastChars = [];
    private int channels;
    private long lastTime;
    private long lastStep;

    /// <summary>The values of a whole row, or -1 before the first row, so that one test covers both.</summary>
    private int usualWidth = -1;

    private ref ulong NextHeld
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(held), (uint)heldCount);
    }

    /// <summary>Forgets the channels, and drops what is held.</summary>
    public void Reset()
    {
        (channels, heldCount) = (0, 0);
        (lastTime, lastStep) = (0, 0);
        usualWidth = -1;
        RefuseNumbers();
    }

    public void ShiftTimes(int places)
    {
        WriteHeld();
        (lastTime, lastStep) = (Powers.Shift(lastTime, places), Powers.Shift(lastStep, places));
    }

    public void AddChannel()
    {
        WriteHeld();
        if (channels == mantissas.Length)
        {
            int capacity = Math.Max(4, channels * 2);
            Array.Resize(ref mantissas, capacity);
            Array.Resize(ref forms, capacity);
            Array.Resize(ref lastChars, capacity);
            held = new ulong[spareVarints + MaxRecordVarints + (capacity * MaxCellVarints)];
        }

        mantissas[channels] = 0;
        forms[channels] = Form.Number;
        lastChars[channels] = default;
        channels++;
        usualWidth = usualWidth < 0 ? usualWidth : channels;
        RefuseNumbers();
    }

    /// <summary>Hands over all that is held, so that anything else can follow it.</summary>
    public void WriteHeld()
    {
        staging.WriteVarints(held.AsSpan(0, heldCount));
        heldCount = 0;
    }

    /// <summary>Writes a row of no more values than there are channels. A row of one step takes no call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void WriteRow(long time, ReadOnlySpan<Value> values)
    {
        long step = time - lastTime;
        ulong record = ZigZag.Encode(step - lastStep) + FirstRowRecord;
        if (values.Length != usualWidth || heldCount > spareVarints || record < FirstRowRecord)
        {
            WriteAnyRow(time, values);
            return;
        }

        lastTime = time;
        lastStep = step;
        ref ulong row = ref NextHeld;
        row = record;
        if (values.Length != 1)
        {
            WriteSteps(ref Unsafe.Add(ref row, 1), values);
        }
        else if (values[0].FormCode == MemoryMarshal.GetArrayDataReference(forms)
            && TryWriteStep(ref Unsafe.Add(ref row, 1), values[0].Mantissa, ref MemoryMarshal.GetArrayDataReference(mantissas)))
        {
            heldCount += 2;
        }
        else
        {
            heldCount++;
            WriteCells(values, 0);
        }
    }

    /// <summary>Writes the cells after a row's record. Whatever is not a step leaves by a tail call, which keeps this lean.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void WriteSteps(ref ulong cells, ReadOnlySpan<Value> values)
    {
        ref long last = ref MemoryMarshal.GetArrayDataReference(mantissas);
        ref int lastForm = ref MemoryMarshal.GetArrayDataReference(forms);
        ref Value value = ref MemoryMarshal.GetReference(values);
        nuint channel = 0;
        while (channel < (uint)values.Length && value.FormCode == Unsafe.Add(ref lastForm, channel)
            && TryWriteStep(ref Unsafe.Add(ref cells, channel), value.Mantissa, ref Unsafe.Add(ref last, channel)))
        {
            value = ref Unsafe.Add(ref value, 1);
            channel++;
        }

        heldCount += 1 + (int)channel;
        if (channel < (uint)values.Length)
        {
            WriteCells(MemoryMarshal.CreateReadOnlySpan(in value, values.Length - (int)channel), channel);
        }
    }

    /// <summary>Fails if the step is so far that its cell would wrap.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TryWriteStep(ref ulong next, long mantissa, ref long last)
    {
        ulong cell = ZigZag.Encode(mantissa - last) + FirstDeltaCell;
        if (cell < FirstDeltaCell)
        {
            return false;
        }

        next = cell;
        last = mantissa;
        return true;
    }

    /// <summary>Writes a number with other decimals than the one before, or a very far one. Returns the cell's last varint.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref ulong WriteRescaled(ref ulong next, long mantissa, int form, scoped ref long last, scoped ref int lastForm)
    {
        int places = form - lastForm;
        long before;
        if (places * places == 1)
        {
            long coarser = places >> 1;
            before = Powers.ShiftOnce(last, coarser);
            next = (ulong)(FinerCell - coarser);
        }
        else
        {
            before = Powers.Shift(last, places);
            next = NewScaleCell;
            next = ref Unsafe.Add(ref next, 1);
            next = (uint)(form - Form.Number);
        }

        last = mantissa;
        lastForm = form;
        next = ref Unsafe.Add(ref next, 1);
        next = ZigZag.Encode(mantissa - before);
        return ref next;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void WriteAnyRow(long time, ReadOnlySpan<Value> values)
    {
        if (heldCount > spareVarints)
        {
            WriteHeld();
        }

        ulong change = ZigZag.Encode(time - lastTime - lastStep);
        lastStep = usualWidth < 0 ? 0 : time - lastTime;
        lastTime = time;
        usualWidth = channels;

        bool isFar = change > ulong.MaxValue - FirstRowRecord;
        held[heldCount++] = isFar ? FarRowRecord : change + FirstRowRecord;
        if (isFar)
        {
            held[heldCount++] = change;
        }

        WriteCells(values, 0);
        for (int i = values.Length; i < channels; i++)
        {
            held[heldCount++] = Form.Missing;
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void WriteCells(ReadOnlySpan<Value> values, nuint firstChannel)
    {
        RefuseNumbers();
        ref long last = ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(mantissas), firstChannel);
        ref int lastForm = ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(forms), firstChannel);
        ref Value value = ref MemoryMarshal.GetReference(values);
        ref ulong next = ref NextHeld;
        int left = values.Length;
        for (; left != 0; left--)
        {
            if (value.FormCode != lastForm || !TryWriteStep(ref next, value.Mantissa, ref last))
            {
                if (value.FormCode >= Form.Number)
                {
                    next = ref WriteRescaled(ref next, value.Mantissa, value.FormCode, ref last, ref lastForm);
                }
                else if (value.FormCode < Form.Text)
                {
                    next = (uint)value.FormCode;
                }
                else
                {
                    break;
                }
            }

            next = ref Unsafe.Add(ref next, 1);
            value = ref Unsafe.Add(ref value, 1);
            last = ref Unsafe.Add(ref last, 1);
            lastForm = ref Unsafe.Add(ref lastForm, 1);
        }

        heldCount = (int)((nuint)Unsafe.ByteOffset(ref MemoryMarshal.GetArrayDataReference(held), ref next) / sizeof(ulong));
        if (left != 0)
        {
            WriteCellsWithChars(MemoryMarshal.CreateReadOnlySpan(in value, left), (int)(Unsafe.ByteOffset(ref forms[0], ref lastForm) / sizeof(int)));
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void WriteCellsWithChars(ReadOnlySpan<Value> values, int firstChannel)
    {
        for (int i = 0; i < values.Length; i++)
        {
            ref Value last = ref lastChars[firstChannel + i];
            if (values[i].Chars is not { } chars)
            {
                WriteCells(values.Slice(i, 1), (uint)(firstChannel + i));
            }
            else if (values[i] == last)
            {
                held[heldCount++] = SameCharsCell;
            }
            else
            {
                held[heldCount++] = (uint)values[i].FormCode;
                WriteHeld();
                staging.WriteString(chars);
                last = values[i];
            }
        }
    }
}
