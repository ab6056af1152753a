using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static EdgeNode.Codec.PackedFormat;

namespace EdgeNode.Codec;

/// <summary>Reads a group at a time, and hands out its rows.</summary>
internal sealed unsafe class PackedDecoder
{
    private readonly List<Value> _texts = [];
    private PackedChannel[] _channels = [];
    private long[] _mantissas = [];
    private byte[] _forms = [];
    private Column<long> _times;
    private long _lastTime;
    private int _rows;
    private int _next;

    public bool HasRow => _next < _rows;

    /// <summary>Reads the rest of a group that began with <paramref name="record"/>. None of its rows is handed out unless all are whole.</summary>
    public void ReadGroup(ref Cursor cursor, ulong record, int channels, TimeUnit unit)
    {
        cursor.Require(record <= GroupRecord + GroupRows, "a group has too many rows");
        int rows = (int)record - GroupRecord;
        if (_channels.Length < channels)
        {
            int capacity = Math.Min(Math.Max(channels, _channels.Length * 2), Channel.MaxCount);
            Array.Resize(ref _channels, capacity);
            (_mantissas, _forms) = (GC.AllocateUninitializedArray<long>(capacity * Stride), new byte[capacity * Stride]);
        }

        ReadTimes(ref cursor, rows, unit);
        ReadTexts(ref cursor);
        for (int i = 0; i < channels && !cursor.IsTorn; i++)
        {
            fixed (long* mantissas = &_mantissas[i * Stride])
            fixed (byte* forms = &_forms[i * Stride])
            {
                ColumnDecoder.Read(ref cursor, mantissas, forms, rows, _texts.Count, ref _channels[i]);
            }
        }

        (_rows, _next) = (cursor.IsTorn ? 0 : rows, 0);
    }

    /// <summary>Fills in one value for each channel of the group, and returns the row's time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long NextRow(Span<Value> values)
    {
        int row = _next++;
        ref long mantissas = ref MemoryMarshal.GetArrayDataReference(_mantissas);
        ref byte forms = ref MemoryMarshal.GetArrayDataReference(_forms);
        nuint at = (uint)row;
        foreach (ref Value value in values)
        {
            Value.SetNumber(ref value, Unsafe.Add(ref forms, at), Unsafe.Add(ref mantissas, at));
            at += Stride;
        }

        if (_texts.Count > 0)
        {
            LookUpTexts(values);
        }

        return Unsafe.Add(ref _times[0], row);
    }

    private void LookUpTexts(Span<Value> values)
    {
        foreach (ref Value value in values)
        {
            if (value.FormCode == Form.Text)
            {
                value = _texts[(int)value.Mantissa];
            }
        }
    }

    private void ReadTimes(ref Cursor cursor, int rows, TimeUnit unit)
    {
        ulong flags = cursor.ReadVarint();
        cursor.Require((flags & ~(ulong)SequenceFlags) == 0, "the times have unknown flags");
        fixed (long* times = &_times[0])
        {
            SequenceDecoder.Read(ref cursor, (int)flags, times, rows, ref _lastTime);
            (long first, long last) = unit.Range();
            cursor.Require(!new ReadOnlySpan<long>(times, rows).ContainsAnyExceptInRange(first, last), TimeUnits.OutOfRange);
        }
    }

    private void ReadTexts(ref Cursor cursor)
    {
        _texts.Clear();
        for (ulong left = cursor.ReadAtMost(MaxTexts, "a count of texts"); left > 0 && !cursor.IsTorn; left--)
        {
            ulong form = cursor.ReadVarint();
            cursor.Require(form is Form.Text or Form.Wide, "a text's kind is unknown");
            _texts.Add(cursor.ReadChars((int)form));
        }
    }
}
