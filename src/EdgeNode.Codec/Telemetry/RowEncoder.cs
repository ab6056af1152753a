using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static EdgeNode.Codec.TelemetryFormat;

namespace EdgeNode.Codec;

/// <summary>Writes the row layout: the change in the time step, then one cell for each channel.</summary>
internal sealed class RowEncoder(Staging staging)
{
    /// <summary>A cell without its text: the mark, a scale and a varint.</summary>
    private const int MaxCellBytes = 2 + Leb128.MaxLength;

    private RowChannel[] states = [];
    private int count;
    private long lastTime;
    private long lastStep;
    private bool started;

    public void Reset() => (count, lastTime, lastStep, started) = (0, 0, 0, false);

    public void ShiftTimes(int places) => (lastTime, lastStep) = (Powers.Shift(lastTime, places), Powers.Shift(lastStep, places));

    public void AddChannel()
    {
        if (count == states.Length)
        {
            Array.Resize(ref states, Math.Max(4, count * 2));
        }

        states[count++] = RowChannel.Initial;
        staging.EnsureCapacity((count + 1) * MaxCellBytes);
    }

    /// <summary>Writes a row of no more values than there are channels.</summary>
    public void WriteRow(long time, ReadOnlySpan<Value> values)
    {
        ref byte start = ref staging.Reserve((count + 1) * MaxCellBytes);
        ulong change = ZigZag.Encode(time - lastTime - lastStep);
        (lastStep, lastTime, started) = (started ? time - lastTime : 0, time, true);
        nuint used = 0;
        if (change <= ulong.MaxValue - FirstRowRecord)
        {
            change += FirstRowRecord;
        }
        else
        {
            Unsafe.Add(ref start, used++) = FarRowRecord;
        }

        used += Leb128.WriteUnchecked(ref Unsafe.Add(ref start, used), change);
        ref RowChannel channel = ref MemoryMarshal.GetArrayDataReference(states);
        for (int i = 0; i < values.Length; i++, channel = ref Unsafe.Add(ref channel, 1))
        {
            ref readonly Value value = ref values[i];
            ulong cell = ZigZag.Encode(value.Mantissa - channel.Mantissa) + FirstDeltaCell;
            if (value.FormCode == channel.NumberForm && cell >= FirstDeltaCell)
            {
                channel.Mantissa = value.Mantissa;
                used += Leb128.WriteUnchecked(ref Unsafe.Add(ref start, used), cell);
                continue;
            }

            staging.Advance(used);
            WriteOther(in value, ref channel);
            start = ref staging.Reserve(count * MaxCellBytes);
            used = 0;
        }

        for (int i = values.Length; i < count; i++)
        {
            Unsafe.Add(ref start, used++) = Form.Missing;
        }

        staging.Advance(used);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void WriteOther(in Value value, ref RowChannel channel)
    {
        int form = value.FormCode;
        if (form >= Form.Number)
        {
            int places = form - channel.NumberForm;
            staging.WriteVarint(places == 1 ? FinerCell : places == -1 ? CoarserCell : NewScaleCell);
            if (places is not (1 or -1))
            {
                staging.WriteVarint((ulong)(form - Form.Number));
            }

            staging.WriteVarint(ZigZag.Encode(value.Mantissa - Powers.Shift(channel.Mantissa, places)));
            (channel.NumberForm, channel.Mantissa) = (form, value.Mantissa);
        }
        else if (form < Form.Text)
        {
            staging.WriteVarint((ulong)form);
        }
        else if (form == channel.CharsForm && value.Chars == channel.Chars)
        {
            staging.WriteVarint(SameCharsCell);
        }
        else
        {
            staging.WriteVarint((ulong)form);
            staging.WriteString(value.Chars!);
            (channel.CharsForm, channel.Chars) = (form, value.Chars);
        }
    }
}
