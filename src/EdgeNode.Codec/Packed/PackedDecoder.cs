using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static EdgeNode.Codec.Packed.PackedFormat;

namespace EdgeNode.Codec.Packed;

/// <summary>Reads a group at a time into columns, and turns those into rows a run at a time.</summary>
internal sealed unsafe class PackedDecoder
{
    /// <summary>A run has about this many values, so that it stays in the first cache.</summary>
    private const int RunValues = 512;

    private const int LeastRunRows = 4;

    private readonly List<Value> texts = [];
    private PackedChannel[] carried = [];
    private long[] mantissaColumns = [];
    private byte[] formColumns = [];
    private Column<long> timeColumn;
    private long lastTime;
    private int groupRows;
    private int nextRow;
    private bool runHasTexts;

    public bool HasRows => nextRow < groupRows;

    /// <summary>The values of the current run, row by row.</summary>
    public Value[] Run { get; private set; } = [];

    public void ShiftTimes(int places) => lastTime = Powers.Shift(lastTime, places);

    /// <summary>Reads the rest of a group that began with <paramref name="record"/>. None of its rows is handed out unless all are whole.</summary>
    public void ReadGroup(ref Cursor cursor, ulong record, int channels, in Tick tick)
    {
        cursor.Require(record <= GroupRecord + GroupRows, "a group has too many rows");
        int rows = (int)record - GroupRecord;
        if (carried.Length < channels)
        {
            int capacity = Math.Min(Math.Max(channels, carried.Length * 2), Channel.MaxCount);
            Array.Resize(ref carried, capacity);
            (mantissaColumns, formColumns) = (GC.AllocateUninitializedArray<long>(capacity * Stride), new byte[capacity * Stride]);
        }

        ReadTimes(ref cursor, rows, tick);
        ReadTexts(ref cursor);
        for (int i = 0; i < channels && !cursor.IsTorn; i++)
        {
            fixed (long* mantissas = &mantissaColumns[i * Stride])
            fixed (byte* forms = &formColumns[i * Stride])
            {
                ColumnDecoder.Read(ref cursor, mantissas, forms, rows, texts.Count, ref carried[i]);
            }
        }

        (groupRows, nextRow) = (cursor.IsTorn ? 0 : rows, 0);
    }

    /// <summary>Puts the group's next rows into <see cref="Run"/> and their times into <paramref name="times"/>, and returns how many.</summary>
    public int NextRun(int channels, long unitsPerTick, Span<long> times)
    {
        int room = Math.Max(LeastRunRows, RunValues / Math.Max(channels, 1)) & -LeastRunRows;
        int rows = Math.Min(room, groupRows - nextRow);
        int padded = (rows + LeastRunRows - 1) & -LeastRunRows;
        if (Run.Length < padded * channels)
        {
            Run = new Value[padded * channels];
        }
        else if (runHasTexts)
        {
            Array.Clear(Run);
        }

        for (int channel = 0; channel < channels; channel++)
        {
            CopyColumn(ref mantissaColumns[(channel * Stride) + nextRow], ref formColumns[(channel * Stride) + nextRow], padded, ref Run[channel], (uint)channels);
        }

        runHasTexts = texts.Count > 0;
        if (runHasTexts)
        {
            LookUpTexts(Run.AsSpan(0, rows * channels));
        }

        TakeTimes(times[..rows], unitsPerTick);
        return rows;
    }

    /// <summary>Copies as many of the group's next rows as there is room for.</summary>
    public void NextColumns(int channels, long unitsPerTick, ref ColumnRoom room)
    {
        int rows = Math.Min(room.RowsLeft, groupRows - nextRow);
        for (int channel = 0; channel < Math.Min(channels, room.Channels); channel++)
        {
            int first = (channel * Stride) + nextRow;
            room.SetColumn(channel, mantissaColumns.AsSpan(first, rows), formColumns.AsSpan(first, rows), texts.Count > 0);
        }

        TakeTimes(room.NextTimes(rows), unitsPerTick);
        room.Advance(rows, channels);
    }

    private void TakeTimes(Span<long> times, long unitsPerTick)
    {
        ReadOnlySpan<long> ticks = ((ReadOnlySpan<long>)timeColumn).Slice(nextRow, times.Length);
        nextRow += times.Length;
        if (unitsPerTick == 1)
        {
            ticks.CopyTo(times);
            return;
        }

        for (int row = 0; row < ticks.Length; row++)
        {
            times[row] = ticks[row] * unitsPerTick;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void CopyColumn(ref long mantissas, ref byte forms, int rows, ref Value first, nuint width)
    {
        nuint stride = width * (uint)Unsafe.SizeOf<Value>();
        for (nuint row = 0, at = 0; row < (uint)rows; row += LeastRunRows, at += LeastRunRows * stride)
        {
            ref Value value = ref Unsafe.AddByteOffset(ref first, at);
            Value.SetDigits(ref value, Unsafe.Add(ref forms, row), Unsafe.Add(ref mantissas, row));
            Value.SetDigits(ref value = ref Unsafe.AddByteOffset(ref value, stride), Unsafe.Add(ref forms, row + 1), Unsafe.Add(ref mantissas, row + 1));
            Value.SetDigits(ref value = ref Unsafe.AddByteOffset(ref value, stride), Unsafe.Add(ref forms, row + 2), Unsafe.Add(ref mantissas, row + 2));
            Value.SetDigits(ref Unsafe.AddByteOffset(ref value, stride), Unsafe.Add(ref forms, row + 3), Unsafe.Add(ref mantissas, row + 3));
        }
    }

    private void LookUpTexts(Span<Value> values)
    {
        foreach (ref Value value in values)
        {
            if (value.FormCode == Form.Text)
            {
                value = texts[(int)value.Mantissa];
            }
        }
    }

    private void ReadTimes(ref Cursor cursor, int rows, in Tick tick)
    {
        ulong flags = cursor.ReadVarint();
        cursor.Require((flags & ~(ulong)SequenceFlags) == 0, "the times have unknown flags");
        fixed (long* times = &timeColumn[0])
        {
            SequenceDecoder.Read(ref cursor, (int)flags, times, rows, ref lastTime);
            cursor.Require(AreUsual(times, rows, tick) || !new ReadOnlySpan<long>(times, rows).ContainsAnyExceptInRange(tick.First, tick.Last), TimeUnits.OutOfRange);
        }
    }

    /// <summary>A quick test that times from 1970 to well past 2100 pass: even all their bits together are in range.</summary>
    private static bool AreUsual(long* times, int rows, in Tick tick)
    {
        new Span<long>(times + rows, BlockLength).Clear();
        Vector128<long> bits = Vector128<long>.Zero;
        for (long* end = times + rows; times < end; times += BlockLength)
        {
            bits |= Vector128.Load(times) | Vector128.Load(times + 2) | Vector128.Load(times + 4) | Vector128.Load(times + 6);
        }

        return (ulong)(bits[0] | bits[1]) <= (ulong)tick.Last;
    }

    private void ReadTexts(ref Cursor cursor)
    {
        texts.Clear();
        for (ulong left = cursor.ReadAtMost(MaxTexts, "a count of texts"); left > 0 && !cursor.IsTorn; left--)
        {
            ulong form = cursor.ReadVarint();
            cursor.Require(form is Form.Text or Form.Wide, "a text's kind is unknown");
            texts.Add(cursor.ReadChars((int)form));
        }
    }
}
