using System.Runtime.InteropServices;
using static EdgeNode.Codec.TelemetryFormat;

namespace EdgeNode.Codec;

/// <summary>Reads what <see cref="RowEncoder"/> writes. This part takes any row, one at a time, and names what is damaged.</summary>
internal sealed partial class RowDecoder
{
    private readonly List<RowChannel> states = [];
    private long lastTime;
    private long lastStep;
    private bool started;

    public void ShiftTimes(int places) => (lastTime, lastStep) = (Powers.Shift(lastTime, places), Powers.Shift(lastStep, places));

    public void AddChannel() => states.Add(new RowChannel { NumberForm = Form.Number });

    /// <summary>Reads the rest of a row that began with <paramref name="record"/>, and returns its time.</summary>
    public long ReadRow(ref Cursor cursor, ulong record, Span<Value> values)
    {
        long step = lastStep + ZigZag.Decode(record == FarRowRecord ? cursor.ReadVarint() : record - FirstRowRecord);
        lastTime += step;
        lastStep = started ? step : 0;
        started = true;
        Span<RowChannel> channels = CollectionsMarshal.AsSpan(states);
        for (int i = 0; i < values.Length; i++)
        {
            ref RowChannel channel = ref channels[i];
            ulong cell = cursor.ReadVarint();
            if (cell >= FirstDeltaCell)
            {
                channel.Mantissa += ZigZag.Decode(cell - FirstDeltaCell);
                Value.SetNumber(ref values[i], channel.NumberForm, channel.Mantissa);
            }
            else
            {
                values[i] = ReadOther(ref cursor, (int)cell, ref channel);
                hasChars |= channel.Chars is not null;
            }
        }

        return lastTime;
    }

    private static Value ReadOther(ref Cursor cursor, int cell, ref RowChannel channel)
    {
        switch (cell)
        {
            case < Form.Text:
                return new Value(cell, cell == Form.True ? 1 : 0);
            case Form.Text or Form.Wide:
                Value chars = cursor.ReadChars(cell);
                (channel.CharsForm, channel.Chars) = (cell, chars.Chars);
                return chars;
            case SameCharsCell:
                return new Value(channel.CharsForm, chars: channel.Chars ?? throw Cursor.Malformed(cursor.Position, "there is no text to repeat"));
        }

        int before = channel.NumberForm - Form.Number;
        ulong scale = cell == NewScaleCell ? cursor.ReadVarint() : (ulong)(before + (cell == CoarserCell ? -1 : 1));
        if (scale > Value.MaxScale)
        {
            throw Cursor.Malformed(cursor.Position, $"a number's count of decimals is not between 0 and {Value.MaxScale}");
        }

        channel.Mantissa = Powers.Shift(channel.Mantissa, (int)scale - before) + ZigZag.Decode(cursor.ReadVarint());
        channel.NumberForm = Form.Number + (int)scale;
        return new Value(channel.NumberForm, channel.Mantissa);
    }

    /// <summary>A channel's last number, and its last text or wide number.</summary>
    private struct RowChannel
    {
        public long Mantissa;
        public string? Chars;
        public int NumberForm;
        public int CharsForm;
    }
}
