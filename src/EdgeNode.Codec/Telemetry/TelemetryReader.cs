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
    /// <summary>The scale that <see cref="ReadColumns"/> gives a value that is no number, or one that <see cref="Value.IsWide"/>.</summary>
    public const byte NoScale = byte.MaxValue;

    private readonly ReadOnlyMemory<byte> data;
    private readonly List<Channel> channels = [];
    private readonly RowDecoder? rows;
    private readonly PackedDecoder? packed;
    private Tick tick;
    private int position;

    // Rows are decoded in runs: as many as are plain in the row layout, and part of a group in the packed one.
    private Value[] run = [];
    private long[] runTimes = [0];
    private int runRows;
    private int runRow;

    /// <summary>The values of the current row, none before the first and after the last.</summary>
    private int width;
    private bool ended;

    /// <summary>What <see cref="ReadColumns"/> met after rows that it had yet to return.</summary>
    private InvalidDataException? damage;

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
    public long Time
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(runTimes), (uint)runRow);
    }

    /// <summary>The current row's time, in nanoseconds since 1970 UTC.</summary>
    public long TimeNanos => Time * Unit.Nanos();

    /// <summary>The current row, one value for each of <see cref="Channels"/>. The next <see cref="Read"/> overwrites it.</summary>
    public ReadOnlySpan<Value> Values
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => MemoryMarshal.CreateReadOnlySpan(in Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(run), (uint)(runRow * width)), width);
    }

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

        return ReadRun();
    }

    /// <summary>
    /// Reads the next rows by column, which is the fastest way for the packed layout. It returns how many, and 0 after the last.
    /// It may take turns with <see cref="Read"/>, which must be called before <see cref="Time"/> or <see cref="Values"/> is used again.
    /// </summary>
    /// <param name="times">Room for the times, in <see cref="Unit"/>. Its length is that of a column.</param>
    /// <param name="mantissas">
    /// Room for the columns of as many channels as are wanted, from the first, one after another. Each gets its <see cref="Value.Mantissa"/>.
    /// A channel that the stream does not have yet is missing.
    /// </param>
    /// <param name="scales">As much room again, for each number's count of decimals, or <see cref="NoScale"/>.</param>
    /// <exception cref="ArgumentException">The room is not that of whole columns.</exception>
    /// <exception cref="InvalidDataException">The stream is damaged. The rows before the damage have been returned.</exception>
    public int ReadColumns(Span<long> times, Span<long> mantissas, Span<byte> scales)
    {
        if (times.IsEmpty || mantissas.Length % times.Length != 0 || scales.Length != mantissas.Length)
        {
            throw new ArgumentException($"There is room for {times.Length} times, {mantissas.Length} mantissas and {scales.Length} scales, which are not whole columns.");
        }

        var room = new ColumnRoom(times, mantissas, scales);
        try
        {
            while (room.RowsLeft > 0 && FillFromNext(ref room))
            {
            }
        }
        catch (InvalidDataException error) when (room.Rows > 0)
        {
            damage = error;
        }

        return room.Rows;
    }

    /// <summary>Takes rows that are decoded already, or else decodes more. False after the last.</summary>
    private bool FillFromNext(ref ColumnRoom room)
    {
        int count = Math.Min(runRows - runRow - 1, room.RowsLeft);
        if (count > 0)
        {
            room.AddRows(runTimes.AsSpan(runRow + 1, count), run.AsSpan((runRow + 1) * width, count * width), width);
            runRow += count;
            return true;
        }

        if (packed is { HasRows: true })
        {
            packed.NextColumns(channels.Count, tick.Units, ref room);
            return true;
        }

        if (packed is not null)
        {
            return ReadRecord();
        }

        if (!ReadRun())
        {
            return false;
        }

        room.AddRows(runTimes.AsSpan(0, 1), run.AsSpan(0, width), width);
        return true;
    }

    /// <summary>Decodes the next rows, and moves to the first of them.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool ReadRun()
    {
        if (packed is null)
        {
            int plainRows = ended ? 0 : rows!.ReadRun(data.Span, ref position, tick, runTimes, run);
            (runRows, runRow) = (plainRows, 0);
            return plainRows > 0 || ReadRecord();
        }

        if (!packed.HasRows && !ReadRecord())
        {
            return false;
        }

        if (runTimes.Length < PackedFormat.GroupRows)
        {
            runTimes = new long[PackedFormat.GroupRows];
        }

        int count = packed.NextRun(channels.Count, tick.Units, runTimes);
        run = packed.Run;
        width = channels.Count;
        (runRows, runRow) = (count, 0);
        return true;
    }

    /// <summary>Reads the declarations that come next, and then one row or one group.</summary>
    internal bool ReadRecord()
    {
        if (ended)
        {
            (InvalidDataException? found, damage) = (damage, null);
            return found is null ? false : throw found;
        }

        // These stay as they are if this call throws.
        (ended, width) = (true, 0);
        var cursor = new Cursor(data.Span, position);
        ulong record = cursor.ReadVarint();
        while (record is ChannelRecord or TickRecord)
        {
            ReadDeclaration(ref cursor, record);
            record = cursor.ReadVarint();
        }

        if (record == EndRecord)
        {
            IsComplete = !cursor.IsTorn && cursor.Position == data.Length;
            return false;
        }

        if (rows is not null && run.Length != runTimes.Length * channels.Count)
        {
            runTimes = new long[RowDecoder.RunRows(channels.Count, data.Length - position)];
            run = new Value[runTimes.Length * channels.Count];
        }

        packed?.ReadGroup(ref cursor, record, channels.Count, tick);
        long time = rows?.ReadRow(ref cursor, record, run.AsSpan(0, channels.Count)) ?? 0;
        if (cursor.IsTorn)
        {
            return false;
        }

        cursor.Require(time >= tick.First && time <= tick.Last, TimeUnits.OutOfRange);
        runTimes[0] = time * tick.Units;
        position = cursor.Position;
        width = rows is null ? 0 : channels.Count;
        ended = false;
        return true;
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

        channels.Add(channel);
        rows?.AddChannel();
    }
}
