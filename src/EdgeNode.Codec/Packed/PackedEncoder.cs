using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static EdgeNode.Codec.PackedFormat;

namespace EdgeNode.Codec;

/// <summary>Gathers rows into columns, and writes them a group at a time.</summary>
internal sealed unsafe class PackedEncoder
{
    /// <summary>A group ends early once its table has this many texts. One more row adds at most one for each channel.</summary>
    private const int TextsPerGroup = 256;

    private readonly Staging _staging;
    private readonly List<Value> _texts = new(TextsPerGroup);
    private ChannelEncoding[] _channels = [];
    private long[] _mantissas = [];
    private byte[] _forms = [];
    private Column<long> _times;
    private SequenceHabit _timeHabit;
    private long _lastTime;
    private int _count;
    private int _rows;

    /// <summary>The rows at which this group ends.</summary>
    private int _rowLimit = GroupRows;

    public PackedEncoder(Staging staging)
    {
        _staging = staging;
        staging.EnsureCapacity(ColumnEncoder.MaxBytes);
    }

    public void Reset()
    {
        (_count, _rows, _rowLimit, _lastTime, _timeHabit) = (0, 0, GroupRows, 0, default);
        _texts.Clear();
    }

    public void AddChannel()
    {
        if (_count == _channels.Length)
        {
            int capacity = Math.Max(8, _count * 2);
            Array.Resize(ref _channels, capacity);
            Array.Resize(ref _mantissas, capacity * Stride);

            // Comparing neighbours loads a vector's length beyond the last column.
            Array.Resize(ref _forms, (capacity + 1) * Stride);
            _texts.Capacity = TextsPerGroup + capacity;
        }

        _mantissas.AsSpan(_count * Stride, _rows).Clear();
        _forms.AsSpan(_count * Stride, _rows).Clear();
        _channels[_count++] = default;
    }

    /// <summary>Takes a row of no more values than there are channels.</summary>
    public void WriteRow(long time, ReadOnlySpan<Value> values)
    {
        int row = _rows;
        Unsafe.Add(ref _times[0], row) = time;
        ref long mantissas = ref MemoryMarshal.GetArrayDataReference(_mantissas);
        ref byte forms = ref MemoryMarshal.GetArrayDataReference(_forms);
        nuint at = (uint)row;
        bool plain = values.Length == _count;
        foreach (ref readonly Value value in values)
        {
            Unsafe.Add(ref mantissas, at) = value.Mantissa;
            Unsafe.Add(ref forms, at) = (byte)value.FormCode;
            at += Stride;
            if (value.Chars is not null)
            {
                plain = false;
            }
        }

        if (!plain)
        {
            FinishRow(values);
        }

        _rows = row + 1;
        if (row + 1 >= _rowLimit)
        {
            WriteGroup();
        }
    }

    public void WriteGroup()
    {
        if (_rows == 0)
        {
            return;
        }

        _staging.WriteVarint((ulong)(GroupRecord + _rows));
        WriteTimes();
        _staging.WriteVarint((ulong)_texts.Count);
        foreach (Value text in _texts)
        {
            _staging.WriteVarint((ulong)text.FormCode);
            _staging.WriteString(text.Chars!);
        }

        for (int i = 0; i < _count; i++)
        {
            fixed (byte* output = &_staging.Reserve(ColumnEncoder.MaxBytes), forms = &_forms[i * Stride])
            fixed (long* mantissas = &_mantissas[i * Stride])
            {
                _staging.Advance((nuint)(ColumnEncoder.Write(output, mantissas, forms, _rows, ref _channels[i]) - output));
            }
        }

        (_rows, _rowLimit) = (0, GroupRows);
        _texts.Clear();
    }

    private void WriteTimes()
    {
        fixed (byte* output = &_staging.Reserve(1 + SequenceEncoder.MaxBytes))
        fixed (long* times = &_times[0])
        {
            int flags = 0;
            _staging.Advance((nuint)(SequenceEncoder.Write(output + 1, times, _rows, ref _lastTime, ref _timeHabit, ref flags) - output));
            *output = (byte)flags;
        }
    }

    /// <summary>Puts the row's texts and wide numbers into the table, and marks the channels beyond the row as missing.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void FinishRow(ReadOnlySpan<Value> values)
    {
        for (int i = 0, at = _rows; i < _count; i++, at += Stride)
        {
            if (i >= values.Length)
            {
                (_forms[at], _mantissas[at]) = (Form.Missing, 0);
            }
            else if (values[i].Chars is not null)
            {
                bool repeats = _rows > 0 && _forms[at - 1] == Form.Text && _texts[(int)_mantissas[at - 1]] == values[i];
                (_forms[at], _mantissas[at]) = (Form.Text, repeats ? _mantissas[at - 1] : PlaceOf(values[i]));
            }
        }

        _rowLimit = _texts.Count >= TextsPerGroup ? 0 : GroupRows;
    }

    private int PlaceOf(in Value text)
    {
        for (int place = 0; place < Math.Min(_texts.Count, TextsPerGroup); place++)
        {
            if (_texts[place] == text)
            {
                return place;
            }
        }

        _texts.Add(text);
        return _texts.Count - 1;
    }
}
