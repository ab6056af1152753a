using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EdgeNode.Codec.Packed;
using static EdgeNode.Codec.TelemetryFormat;

namespace EdgeNode.Codec;

/// <summary>
/// Reads what <see cref="TelemetryWriter"/> wrote, in either layout. A stream that is cut short gives its whole rows and is then
/// not <see cref="IsComplete"/>. Any other damage that shows throws <see cref="InvalidDataException"/>; there is no checksum.
/// </summary>
public sealed class TelemetryReader
{
    private readonly ReadOnlyMemory<byte> data;
    private readonly List<Channel> channels = [];
    private readonly RowDecoder? rows;
    private readonly PackedDecoder? packed;
    private Tick tick;
    private int position;

    // Rows are decoded in runs: one at a time in the row layout, and part of a group in the packed one.
    private Value[] run = [];
    private Column<long> runTimes;
    private int runRows;
    private int runRow;

    /// <summary>The values of the current row, none before the first and after the last.</summary>
    private int width;
    private bool ended;

    /// <summary>Reads the header and the channels that precede the first row.</summary>
    /// <exception cref="InvalidDataException">The bytes are not telemetry of a version that this library knows.</exception>
    public TelemetryReader(ReadOnlyMemory<byte> data)
    {
        this.data = data;
        ReadOnlySpan<byte> bytes = data.Span;
        if (!Tag.StartsWith(bytes[..Math.Min(bytes.Length, Tag.Length)]))
        {
            throw new InvalidDataException("This is not EdgeNode telemetry: it does not begin with 'ENTL'.");
        }

        if (bytes.Length < HeaderBytes)
        {
            ended = true;
            return;
        }

        if (bytes[4] != TelemetryFormat.Version)
        {
            throw new InvalidDataException(
                $"This telemetry is of version {bytes[4]}, and only version {TelemetryFormat.Version} is known here. Try a newer EdgeNode.");
        }

        (Layout, Unit) = ((Layout)(bytes[5] >> 4), (TimeUnit)(bytes[5] & 15));
        if (Layout > Layout.Packed || Unit > TimeUnit.Nanoseconds)
        {
            throw Cursor.Malformed(5, "the layout or time unit is unknown");
        }

        rows = Layout == Layout.Rows ? new RowDecoder() : null;
        packed = Layout == Layout.Packed ? new PackedDecoder() : null;
        tick = new Tick(Unit, decimals: 0);
        var cursor = new Cursor(bytes, HeaderBytes);
        while (cursor.Position < bytes.Length && bytes[cursor.Position] is ChannelRecord or TickRecord)
        {
            ReadDeclaration(ref cursor, cursor.ReadVarint());
        }

        position = cursor.Position;
    }

    /// <summary>How the rows are arranged.</summary>
    public Layout Layout { get; }

    /// <summary>What <see cref="Time"/> counts.</summary>
    public TimeUnit Unit { get; }

    /// <summary>The channels so far. The list grows when one appears midway: in the packed layout, up to a group early.</summary>
    public IReadOnlyList<Channel> Channels => channels;

    /// <summary>The current row's time, in <see cref="Unit"/> since 1970 UTC.</summary>
    public long Time => Unsafe.Add(ref runTimes[0], (uint)runRow);

    /// <summary>The current row's time, in nanoseconds since 1970 UTC.</summary>
    public long TimeNanos => Time * Unit.Nanos();

    /// <summary>The current row, one value for each of <see cref="Channels"/>. The next <see cref="Read"/> overwrites it.</summary>
    public ReadOnlySpan<Value> Values =>
        MemoryMarshal.CreateReadOnlySpan(in Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(run), (uint)(runRow * width)), width);

    /// <summary>Once <see cref="Read"/> has returned false: whether the end mark was there, with nothing after it.</summary>
    public bool IsComplete { get; private set; }

    /// <summary>Moves to the next whole row, if there is one.</summary>
    /// <exception cref="InvalidDataException">The stream is damaged. No further row is returned.</exception>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Read()
    {
        int next = runRow + 1;
        if (next < runRows)
        {
            runRow = next;
            return true;
        }

        return packed is { HasRows: true } ? TakeRun(packed) : ReadRecord();
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool TakeRun(PackedDecoder decoder)
    {
        int count = decoder.NextRun(channels.Count, tick.Units, runTimes);
        (run, runRows, runRow, width) = (decoder.Run, count, 0, channels.Count);
        return true;
    }

    private bool ReadRecord()
    {
        if (ended)
        {
            return false;
        }

        // These stay as they are if this call throws.
        (ended, width) = (true, 0);
        var cursor = new Cursor(data.Span, position);
        ulong record;
        while ((record = cursor.ReadVarint()) is ChannelRecord or TickRecord)
        {
            ReadDeclaration(ref cursor, record);
        }

        if (record == EndRecord)
        {
            IsComplete = !cursor.IsTorn && cursor.Position == data.Length;
            return false;
        }

        packed?.ReadGroup(ref cursor, record, channels.Count, tick);
        long time = rows?.ReadRow(ref cursor, record, run.AsSpan(0, channels.Count)) ?? 0;
        if (cursor.IsTorn)
        {
            return false;
        }

        cursor.Require(time >= tick.First && time <= tick.Last, TimeUnits.OutOfRange);
        (runTimes[0], position, ended, width) = (time * tick.Units, cursor.Position, false, channels.Count);
        return packed is null || TakeRun(packed);
    }

    private void ReadDeclaration(ref Cursor cursor, ulong record)
    {
        if (record == ChannelRecord)
        {
            ReadChannel(ref cursor);
            return;
        }

        int decimals = (int)cursor.ReadAtMost(Unit.Decimals(), "the times' count of decimals");
        rows?.ShiftTimes(decimals - tick.Decimals);
        packed?.ShiftTimes(decimals - tick.Decimals);
        tick = new Tick(Unit, decimals);
    }

    private void ReadChannel(ref Cursor cursor)
    {
        var channel = new Channel(cursor.ReadString(Channel.MaxNameBytes), cursor.ReadString(Channel.MaxUnitBytes));
        if (cursor.IsTorn)
        {
            return;
        }

        if (channels.Count == Channel.MaxCount)
        {
            throw Cursor.Malformed(cursor.Position, $"there are more than {Channel.MaxCount} channels");
        }

        if (rows is not null && channels.Count == run.Length)
        {
            Array.Resize(ref run, Math.Max(8, run.Length * 2));
        }

        channels.Add(channel);
        rows?.AddChannel();
    }
}
