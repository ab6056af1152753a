using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EdgeNode.Codec.Bulk;
using static EdgeNode.Codec.TelemetryFormat;

namespace EdgeNode.Codec;

/// <summary>Reads what <see cref="RowEncoder"/> writes.</summary>
internal sealed class RowDecoder
{
    private readonly List<RowChannel> states = [];
    private long lastTime;
    private long lastStep;
    private bool started;

    public void ShiftTimes(int places) => (lastTime, lastStep) = (Powers.Shift(lastTime, places), Powers.Shift(lastStep, places));

    public void AddChannel() => states.Add(RowChannel.Initial);

    /// <summary>Reads the rest of a row that began with <paramref name="record"/>, and returns its time.</summary>
    public long ReadRow(ref Cursor cursor, ulong record, Span<Value> values)
    {
        long step = lastStep + ZigZag.Decode(record == FarRowRecord ? cursor.ReadVarint() : record - FirstRowRecord);
        (lastTime, lastStep, started) = (lastTime + step, started ? step : 0, true);
        Span<RowChannel> channels = CollectionsMarshal.AsSpan(states);
        for (int i = 0; (i = ReadSteps(ref cursor, values, channels, i)) < values.Length; i++)
        {
            ref RowChannel channel = ref channels[i];
            ulong cell = cursor.ReadVarint();
            if (cell >= FirstDeltaCell)
            {
                Value.SetNumber(ref values[i], channel.NumberForm, channel.Mantissa += ZigZag.Decode(cell - FirstDeltaCell));
            }
            else
            {
                values[i] = ReadOther(ref cursor, (int)cell, ref channel);
            }
        }

        return lastTime;
    }

    /// <summary>Reads cells from <paramref name="next"/> on while they are plain steps of up to eight bytes. Returns the first that it leaves.</summary>
    private static int ReadSteps(ref Cursor cursor, Span<Value> values, Span<RowChannel> channels, int next)
    {
        ReadOnlySpan<byte> rest = cursor.Rest;
        int used = 0;
        for (; (uint)next < (uint)values.Length && used <= rest.Length - sizeof(ulong); next++)
        {
            ulong word = Word.Load(ref MemoryMarshal.GetReference(rest), (uint)used);
            (ulong cell, int length, ulong least) = (word & 0x80) == 0 ? (word & 0x7F, 1, FirstDeltaCell)
                : (word & 0x8000) == 0 ? ((word & 0x7F) | ((word >> 1) & 0x3F80), 2, 0x80)
                : Longer(word);
            if (cell < least)
            {
                break;
            }

            ref RowChannel channel = ref channels[next];
            Value.SetNumber(ref values[next], channel.NumberForm, channel.Mantissa += ZigZag.Decode(cell - FirstDeltaCell));
            used += length;
        }

        cursor.Skip(used);
        return next;
    }

    /// <summary>A varint, its length, and the least value of that length. One that goes on beyond the word counts as nine bytes, and is below it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (ulong Cell, int Length, ulong Least) Longer(ulong word)
    {
        int more = BitOperations.TrailingZeroCount(~word & Sevens.TopBits) >> 3;
        return (Sevens.Join(word), more + 1, 1UL << (7 * more));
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
}
