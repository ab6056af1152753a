using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static EdgeNode.Codec.Packed.PackedFormat;

namespace EdgeNode.Codec.Packed;

/// <summary>Reads a group at a time, and hands out its rows.</summary>
internal sealed unsafe class PackedDecoder
{
    private readonly List<Value> texts = [];
    private PackedChannel[] carried = [];
    private long[] mantissaColumns = [];
    private byte[] formColumns = [];
    private Column<long> timeColumn;
    private long lastTime;
    private int groupRows;
    private int next;

    public bool HasRow => next < groupRows;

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

        (groupRows, next) = (cursor.IsTorn ? 0 : rows, 0);
    }

    /// <summary>Fills in one value for each channel of the group, and returns the row's time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long NextRow(Span<Value> values)
    {
        int row = next++;
        ref long mantissas = ref MemoryMarshal.GetArrayDataReference(mantissaColumns);
        ref byte forms = ref MemoryMarshal.GetArrayDataReference(formColumns);
        nuint at = (uint)row;
        foreach (ref Value value in values)
        {
            Value.SetNumber(ref value, Unsafe.Add(ref forms, at), Unsafe.Add(ref mantissas, at));
            at += Stride;
        }

        if (texts.Count > 0)
        {
            LookUpTexts(values);
        }

        return Unsafe.Add(ref timeColumn[0], row);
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
            cursor.Require(!new ReadOnlySpan<long>(times, rows).ContainsAnyExceptInRange(tick.First, tick.Last), TimeUnits.OutOfRange);
        }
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
