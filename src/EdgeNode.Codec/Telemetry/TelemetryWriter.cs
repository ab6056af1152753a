using System.Buffers;
using System.Runtime.CompilerServices;
using EdgeNode.Codec.Packed;

namespace EdgeNode.Codec;

/// <summary>
/// Writes rows of exact values, forward only. It allocates when channels are added, never for a row, and its bytes do not
/// depend on the size of the output's buffers. One thread at a time may use it.
/// </summary>
public sealed partial class TelemetryWriter
{
    private readonly List<Channel> channels = [];
    private readonly Staging staging;
    private readonly RowEncoder? rows;
    private readonly PackedEncoder? packed;
    private Tick tick;

    /// <summary>The most values of a row, or -1 once the stream is complete, so that one test covers both.</summary>
    private int width;

    /// <summary>Begins a stream.</summary>
    public TelemetryWriter(IBufferWriter<byte> output, Layout layout, TimeUnit unit)
        : this(output, layout, unit, Staging.UsualSpareBytes)
    {
    }

    /// <summary>With less than the usual spare room, a row that has a long text may allocate.</summary>
    internal TelemetryWriter(IBufferWriter<byte> output, Layout layout, TimeUnit unit, int spareBytes)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)layout, (uint)Layout.Packed, nameof(layout));
        Layout = layout;
        staging = new Staging(output, spareBytes);
        rows = layout == Layout.Rows ? new RowEncoder(staging, spareVarints: spareBytes / 4) : null;
        packed = layout == Layout.Packed ? new PackedEncoder(staging) : null;
        Reset(output, unit);
    }

    /// <summary>How the rows are arranged.</summary>
    public Layout Layout { get; }

    /// <summary>What the times count.</summary>
    public TimeUnit Unit { get; private set; }

    /// <summary>The channels so far, in the order of a row's values.</summary>
    public IReadOnlyList<Channel> Channels => channels;

    /// <summary>Begins another stream, with no channels, in the same memory. What was not flushed is dropped.</summary>
    public void Reset(IBufferWriter<byte> output, TimeUnit unit)
    {
        ArgumentNullException.ThrowIfNull(output);
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)unit, (uint)TimeUnit.Nanoseconds, nameof(unit));
        Unit = unit;
        tick = new Tick(unit, decimals: 0);
        (width, numberChannels) = (0, 0);
        channels.Clear();
        rows?.Reset();
        packed?.Reset();
        staging.Reset(output);
        foreach (byte letter in TelemetryFormat.Tag)
        {
            staging.WriteVarint(letter);
        }

        staging.WriteVarint(TelemetryFormat.Version);
        staging.WriteVarint((ulong)(((int)Layout << 4) | (int)unit));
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

        if (width == Channel.MaxCount)
        {
            throw new InvalidOperationException($"A stream holds at most {Channel.MaxCount} channels, so '{channel.Name}' needs another stream.");
        }

        rows?.AddChannel();
        packed?.AddChannel();
        channels.Add(channel);
        staging.WriteVarint(TelemetryFormat.ChannelRecord);
        staging.WriteString(channel.Name);
        staging.WriteString(channel.Unit);
        return width++;
    }

    /// <summary>Writes a row. A row that is refused writes nothing, and the stream can go on.</summary>
    /// <param name="time">In <see cref="Unit"/> since 1970 UTC, between the years 1678 and 2262. It may step back.</param>
    /// <param name="values">One for each channel. If there are fewer, the rest are missing.</param>
    /// <exception cref="ArgumentException">The time is out of range, or there are more values than channels.</exception>
    /// <exception cref="InvalidOperationException">The stream is complete.</exception>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void WriteRow(long time, params ReadOnlySpan<Value> values)
    {
        if (values.Length > width || !tick.TryCount(time, out long ticks))
        {
            WriteAnyRow(time, values);
        }
        else if (rows is not null)
        {
            rows.WriteRow(ticks, values);
        }
        else
        {
            packed!.WriteRow(ticks, values);
        }
    }

    /// <summary>Hands every row so far to the output. In the packed layout this ends a group, so doing it often costs space.</summary>
    public void Flush()
    {
        rows?.WriteHeld();
        packed?.WriteGroup();
        staging.Flush();
    }

    /// <summary>Writes the end mark and flushes. Doing so again does nothing.</summary>
    public void Complete()
    {
        if (width >= 0)
        {
            rows?.WriteHeld();
            rows?.RefuseNumbers();
            packed?.WriteGroup();
            staging.WriteVarint(TelemetryFormat.EndRecord);
            width = -1;
        }

        staging.Flush();
    }

    private void ThrowIfComplete()
    {
        if (width < 0)
        {
            throw new InvalidOperationException("The stream is complete. Call Reset to begin another.");
        }
    }

    /// <summary>Makes the tick fine enough for a row's time and writes the row, unless the row is at fault.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void WriteAnyRow(long time, ReadOnlySpan<Value> values)
    {
        ThrowIfComplete();
        if (values.Length > width)
        {
            throw new ArgumentException($"The row has {values.Length} values for {width} channels. Add the channels first.", nameof(values));
        }

        for (int decimals = tick.Decimals + 1; decimals <= Unit.Decimals(); decimals++)
        {
            var finer = new Tick(Unit, decimals);
            if (finer.TryCount(time, out _))
            {
                rows?.ShiftTimes(decimals - tick.Decimals);
                packed?.ShiftTimes(decimals - tick.Decimals);
                staging.WriteVarint(TelemetryFormat.TickRecord);
                staging.WriteVarint((ulong)decimals);
                tick = finer;
                WriteRow(time, values);
                return;
            }
        }

        throw OutOfRange(time);
    }

    private ArgumentOutOfRangeException OutOfRange(long time) => new(nameof(time), time, $"In {Unit}, this time is not between the years 1678 and 2262.");
}
