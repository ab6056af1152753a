using System.Buffers;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace EdgeNode.Codec;

/// <summary>
/// Writes rows of exact values, forward only. It allocates when channels are added, never for a row, and its bytes do not
/// depend on the size of the output's buffers. One thread at a time may use it.
/// </summary>
public sealed class TelemetryWriter
{
    private readonly List<Channel> _channels = [];
    private readonly Staging _staging;
    private readonly RowEncoder? _rows;
    private readonly PackedEncoder? _packed;
    private long _firstTime;
    private long _lastTime;

    /// <summary>The most values of a row, or -1 once the stream is complete, so that one test covers both.</summary>
    private int _width;

    /// <summary>Begins a stream.</summary>
    public TelemetryWriter(IBufferWriter<byte> output, Layout layout, TimeUnit unit)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)layout, (uint)Layout.Packed, nameof(layout));
        Layout = layout;
        _staging = new Staging(output);
        _rows = layout == Layout.Rows ? new RowEncoder(_staging) : null;
        _packed = layout == Layout.Packed ? new PackedEncoder(_staging) : null;
        Reset(output, unit);
    }

    /// <summary>How the rows are arranged.</summary>
    public Layout Layout { get; }

    /// <summary>What the times count.</summary>
    public TimeUnit Unit { get; private set; }

    /// <summary>The channels so far, in the order of a row's values.</summary>
    public IReadOnlyList<Channel> Channels => _channels;

    /// <summary>Begins another stream, with no channels, in the same memory. What was not flushed is dropped.</summary>
    public void Reset(IBufferWriter<byte> output, TimeUnit unit)
    {
        ArgumentNullException.ThrowIfNull(output);
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)unit, (uint)TimeUnit.Nanoseconds, nameof(unit));
        Unit = unit;
        (_firstTime, _lastTime) = unit.Range();
        _width = 0;
        _channels.Clear();
        _rows?.Reset();
        _packed?.Reset();
        _staging.Reset(output);
        foreach (byte letter in TelemetryFormat.Tag)
        {
            _staging.WriteVarint(letter);
        }

        _staging.WriteVarint(TelemetryFormat.Version);
        _staging.WriteVarint((ulong)(((int)Layout << 4) | (int)unit));
    }

    /// <summary>Adds a channel, at any time, and returns its place in a row. Earlier rows have no value for it.</summary>
    /// <exception cref="ArgumentException">The channel is not <see cref="Channel.IsValid"/>.</exception>
    /// <exception cref="InvalidOperationException">The stream is complete, or has <see cref="Channel.MaxCount"/> channels.</exception>
    public int AddChannel(Channel channel)
    {
        ThrowIfComplete();
        if (!channel.IsValid)
        {
            throw new ArgumentException(
                $"A channel needs valid Unicode: a name of at most {Channel.MaxNameBytes} bytes and a unit of at most {Channel.MaxUnitBytes}.",
                nameof(channel));
        }

        if (_width == Channel.MaxCount)
        {
            throw new InvalidOperationException($"A stream holds at most {Channel.MaxCount} channels, so '{channel.Name}' needs another stream.");
        }

        _rows?.AddChannel();
        _packed?.AddChannel();
        _channels.Add(channel);
        _staging.WriteVarint(TelemetryFormat.ChannelRecord);
        _staging.WriteString(channel.Name);
        _staging.WriteString(channel.Unit);
        return _width++;
    }

    /// <summary>Writes a row. A row that is refused writes nothing, and the stream can go on.</summary>
    /// <param name="time">In <see cref="Unit"/> since 1970 UTC, between the years 1678 and 2262. It may step back.</param>
    /// <param name="values">One for each channel. If there are fewer, the rest are missing.</param>
    /// <exception cref="ArgumentException">The time is out of range, or there are more values than channels.</exception>
    /// <exception cref="InvalidOperationException">The stream is complete.</exception>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void WriteRow(long time, params ReadOnlySpan<Value> values)
    {
        if (values.Length > _width || time < _firstTime || time > _lastTime)
        {
            Refuse(time, values);
        }

        if (_rows is not null)
        {
            _rows.WriteRow(time, values);
        }
        else
        {
            _packed!.WriteRow(time, values);
        }
    }

    /// <summary>Hands every row so far to the output. In the packed layout this ends a group, so doing it often costs space.</summary>
    public void Flush()
    {
        _packed?.WriteGroup();
        _staging.Flush();
    }

    /// <summary>Writes the end mark and flushes. Doing so again does nothing.</summary>
    public void Complete()
    {
        if (_width >= 0)
        {
            _packed?.WriteGroup();
            _staging.WriteVarint(TelemetryFormat.EndRecord);
            _width = -1;
        }

        _staging.Flush();
    }

    private void ThrowIfComplete()
    {
        if (_width < 0)
        {
            throw new InvalidOperationException("The stream is complete. Call Reset to begin another.");
        }
    }

    [DoesNotReturn]
    private void Refuse(long time, ReadOnlySpan<Value> values)
    {
        ThrowIfComplete();
        throw values.Length > _width
            ? new ArgumentException($"The row has {values.Length} values for {_width} channels. Add the channels first.", nameof(values))
            : new ArgumentOutOfRangeException(nameof(time), time, $"In {Unit}, this time is not between the years 1678 and 2262.");
    }
}
