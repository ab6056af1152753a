using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EdgeNode.Codec.Bulk;
using static EdgeNode.Codec.TelemetryFormat;

namespace EdgeNode.Codec;

// Rows without a new text are nothing but varints. So many are decoded at once on the vector unit, and then added up.
internal sealed unsafe partial class RowDecoder
{
    /// <summary>The most channels with which rows are read in runs.</summary>
    private const int MaxRunChannels = 200;

    /// <summary>A run has about this many values, so that it stays in the first cache.</summary>
    private const int RunValues = 640;

    private const int MaxRunBytes = 2048;
    private const int VarintRoom = MaxRunBytes + (2 * VarintDecoder<ulong>.Reach);

    private const int MaxRowsBetweenTries = 64;

    private RowChannel[] statesBefore = [];

    /// <summary>Until a text or wide number has been read, no value of a run has characters that a number would have to clear.</summary>
    private bool hasChars;

    /// <summary>About how many bytes make a full run.</summary>
    private int runBytes = 256;

    /// <summary>After a run that ended early, this many rows are read singly. It keeps a stream of texts from being decoded twice.</summary>
    private int rowsUntilTry;
    private int rowsBetweenTries;

    /// <summary>The rows that a run needs room for.</summary>
    public static int RunRows(int channels, int bytesLeft) => Math.Max(1, Math.Min(bytesLeft, RunValues) / (channels + 1));

    /// <summary>
    /// Reads the rows from <paramref name="position"/> on, and returns how many. It stops before anything but a whole and sound row
    /// with no new text, and leaves that to <see cref="ReadRow"/>.
    /// </summary>
    public int ReadRun(ReadOnlySpan<byte> data, ref int position, in Tick tick, Span<long> times, Span<Value> values)
    {
        int width = states.Count;
        if (!started || width is 0 or > MaxRunChannels)
        {
            return 0;
        }

        if (rowsUntilTry > 0)
        {
            rowsUntilTry--;
            return 0;
        }

        int maxRowVarints = 1 + (MaxCellVarints * width);
        ulong* varints = stackalloc ulong[VarintRoom + MaxCellVarints];
        int count = VarintDecoder<ulong>.ReadAbout(Math.Min(MaxRunBytes, runBytes + maxRowVarints), data[position..], new Span<ulong>(varints, VarintRoom), out int length);

        // A row that runs past the end meets these, which no part of it takes. Before the end of the data, no such row is begun.
        new Span<ulong>(varints + count, MaxCellVarints).Fill(Form.Text);
        ulong* end = varints + count;
        ulong* lastStart = position + length == data.Length ? end - 1 : end - maxRowVarints;
        int room = times.Length;
        if (hasChars)
        {
            values.Clear();
        }

        int rows = AddUpPlainRows(varints, count, tick, times, values);
        ulong* next = varints + (rows * (width + 1));
        if (rows < room && next <= lastStart)
        {
            rows += AddUpWholeRows(next, lastStart, end, tick, times[rows..], values[(rows * width)..], out next);
        }


        for (ulong* unused = next; unused < end; unused++)
        {
            length -= Leb128.Length(*unused);
        }

        position += length;
        bool endedEarly = rows == 0 || (rows < room && next <= lastStart);
        rowsBetweenTries = endedEarly && rows < 8 ? Math.Min((2 * rowsBetweenTries) + 1, MaxRowsBetweenTries) : 0;
        rowsUntilTry = endedEarly ? rowsBetweenTries : 0;
        runBytes = rows == 0 ? Math.Min(2 * runBytes, MaxRunBytes) : endedEarly ? 2 * length : Math.Min(length * room / rows * 7 / 8, MaxRunBytes);
        return rows;
    }

    /// <summary>Adds up rows, and takes back a last one that could not be finished.</summary>
    private int AddUpWholeRows(ulong* varints, ulong* lastStart, ulong* end, in Tick tick, Span<long> times, Span<Value> values, out ulong* next)
    {
        Span<RowChannel> channels = CollectionsMarshal.AsSpan(states);
        if (statesBefore.Length < channels.Length)
        {
            statesBefore = new RowChannel[states.Capacity];
        }

        channels.CopyTo(statesBefore);
        (long timeBefore, long stepBefore) = (lastTime, lastStep);
        int rows = AddUpRows(varints, lastStart, end, tick, times, values, out next);
        if (next == null)
        {
            statesBefore.AsSpan(0, channels.Length).CopyTo(channels);
            (lastTime, lastStep) = (timeBefore, stepBefore);
            AddUpRows(varints, lastStart, end, tick, times[..rows], values, out next);
        }

        return rows;
    }

    /// <summary>Returns the count of whole rows. If it stops inside one, <paramref name="next"/> is null.</summary>
    private int AddUpRows(ulong* varints, ulong* lastStart, ulong* end, in Tick tick, Span<long> times, Span<Value> values, out ulong* next)
    {
        fixed (long* first = times)
        {
            long* time = first;
            next = AddUpCells(varints, lastStart, end, ref time, first + times.Length, ref MemoryMarshal.GetReference(values));
            int rows = (int)(time - first);
            int inRange = AddUpTimes(times[..rows], tick);
            next = inRange == rows ? next : null;
            return inRange;
        }
    }

    /// <summary>Fills in the values, and in the place of each time its row's record. Returns the next varint, or null inside a row.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private ulong* AddUpCells(ulong* at, ulong* lastStart, ulong* end, ref long* nextRecord, long* recordsEnd, ref Value value)
    {
        ref RowChannel firstChannel = ref MemoryMarshal.GetReference(CollectionsMarshal.AsSpan(states));
        ref RowChannel channelsEnd = ref Unsafe.Add(ref firstChannel, states.Count);
        long* record = nextRecord;
        for (; record < recordsEnd && at <= lastStart && *at >= FirstRowRecord; record++)
        {
            *record = (long)*at;
            at += 1;
            ref RowChannel channel = ref firstChannel;
            do
            {
                ulong cell = *at;
                at += 1;
                if (cell >= FirstDeltaCell)
                {
                    AddStep(cell, ref channel, ref value);

                    // Steps come in a row, so those that follow are taken two at a time.
                    while (Unsafe.ByteOffset(ref channel, ref channelsEnd) > 2 * Unsafe.SizeOf<RowChannel>() && at[0] >= FirstDeltaCell && at[1] >= FirstDeltaCell)
                    {
                        AddStep(at[0], ref Unsafe.Add(ref channel, 1), ref Unsafe.Add(ref value, 1));
                        value = ref Unsafe.Add(ref value, 2);
                        channel = ref Unsafe.Add(ref channel, 2);
                        AddStep(at[1], ref channel, ref value);
                        at += 2;
                    }
                }
                else if (cell >= FinerCell)
                {
                    long coarser = FinerCell - (long)cell;
                    int form = channel.NumberForm + (int)(coarser | 1);
                    if ((uint)(form - Form.Number) > Value.MaxScale || at >= end)
                    {
                        goto Unfinished;
                    }

                    SetNumber(form, Powers.ShiftOnce(channel.Mantissa, coarser) + ZigZag.Decode(*at), ref channel, ref value);
                    at += 1;
                }
                else if (cell == NewScaleCell && at[0] <= Value.MaxScale && at + 1 < end)
                {
                    int form = Form.Number + (int)at[0];
                    SetNumber(form, Powers.Shift(channel.Mantissa, form - channel.NumberForm) + ZigZag.Decode(at[1]), ref channel, ref value);
                    at += 2;
                }
                else if (cell < Form.Text)
                {
                    Value.SetDigits(ref value, (int)cell, cell == Form.True ? 1 : 0);
                }
                else if (cell == SameCharsCell && channel.Chars is not null)
                {
                    value = new Value(channel.CharsForm, chars: channel.Chars);
                }
                else
                {
                    goto Unfinished;
                }

                value = ref Unsafe.Add(ref value, 1);
                channel = ref Unsafe.Add(ref channel, 1);
            }
            while (Unsafe.IsAddressLessThan(ref channel, ref channelsEnd));
        }

        nextRecord = record;
        return at;

    Unfinished:
        nextRecord = record;
        return null;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddStep(ulong cell, ref RowChannel channel, ref Value value)
    {
        long mantissa = channel.Mantissa + ZigZag.Decode(cell - FirstDeltaCell);
        channel.Mantissa = mantissa;
        Value.SetDigits(ref value, channel.NumberForm, mantissa);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void SetNumber(int form, long mantissa, ref RowChannel channel, ref Value value)
    {
        channel.NumberForm = form;
        channel.Mantissa = mantissa;
        Value.SetDigits(ref value, form, mantissa);
    }

    /// <summary>Turns records into times in the stream's unit, as far as they are in range, and returns how far.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private int AddUpTimes(Span<long> times, in Tick tick)
    {
        (long time, long step) = (lastTime, lastStep);
        (long first, long units) = (tick.First, tick.Units);
        ulong range = (ulong)(tick.Last - first);
        for (int row = 0; row < times.Length; row++)
        {
            step += ZigZag.Decode((ulong)times[row] - FirstRowRecord);
            time += step;
            if ((ulong)(time - first) > range)
            {
                return row;
            }

            times[row] = time * units;
        }

        (lastTime, lastStep) = (time, step);
        return times.Length;
    }
}
