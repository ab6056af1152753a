using System.Runtime.CompilerServices;
using static EdgeNode.Codec.TelemetryFormat;

namespace EdgeNode.Codec;

/// <summary>
/// Reads what <see cref="TelemetryWriter"/> wrote, in either layout. A stream that is cut short gives its whole rows and is then
/// not <see cref="IsComplete"/>. Any other damage that shows throws <see cref="InvalidDataException"/>; there is no checksum.
/// </summary>
public sealed class TelemetryReader
{
    private readonly ReadOnlyMemory<byte> _data;
    private readonly List<Channel> _channels = [];
    private readonly RowDecoder? _rows;
    private readonly PackedDecoder? _packed;
    private readonly long _firstTime;
    private readonly long _lastTime;
    private Value[] _values = [];
    private int _position;

    /// <summary>The values of the current row, none before the first and after the last.</summary>
    private int _width;
    private bool _ended;

    /// <summary>Reads the header and the channels that precede the first row.</summary>
    /// <exception cref="InvalidDataException">The bytes are not telemetry of a version that this library knows.</exception>
    public TelemetryReader(ReadOnlyMemory<byte> data)
    {
        _data = data;
        ReadOnlySpan<byte> bytes = data.Span;
        if (!Tag.StartsWith(bytes[..Math.Min(bytes.Length, Tag.Length)]))
        {
            throw new InvalidDataException("This is not EdgeNode telemetry: it does not begin with 'ENTL'.");
        }

        if (bytes.Length < HeaderBytes)
        {
            _ended = true;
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

        _rows = Layout == Layout.Rows ? new RowDecoder() : null;
        _packed = Layout == Layout.Packed ? new PackedDecoder() : null;
        (_firstTime, _lastTime) = Unit.Range();
        var cursor = new Cursor(bytes, HeaderBytes);
        while (cursor.Position < bytes.Length && bytes[cursor.Position] == ChannelRecord)
        {
            cursor.ReadVarint();
            ReadChannel(ref cursor);
        }

        _position = cursor.Position;
    }

    /// <summary>How the rows are arranged.</summary>
    public Layout Layout { get; }

    /// <summary>What <see cref="Time"/> counts.</summary>
    public TimeUnit Unit { get; }

    /// <summary>The channels so far. The list grows when one appears midway: in the packed layout, up to a group early.</summary>
    public IReadOnlyList<Channel> Channels => _channels;

    /// <summary>The current row's time, in <see cref="Unit"/> since 1970 UTC.</summary>
    public long Time { get; private set; }

    /// <summary>The current row's time, in nanoseconds since 1970 UTC.</summary>
    public long TimeNanos => Time * Unit.Nanos();

    /// <summary>The current row, one value for each of <see cref="Channels"/>. The next <see cref="Read"/> overwrites it.</summary>
    public ReadOnlySpan<Value> Values => _values.AsSpan(0, _width);

    /// <summary>Once <see cref="Read"/> has returned false: whether the end mark was there, with nothing after it.</summary>
    public bool IsComplete { get; private set; }

    /// <summary>Moves to the next whole row, if there is one.</summary>
    /// <exception cref="InvalidDataException">The stream is damaged. No further row is returned.</exception>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Read()
    {
        if (_packed is not { HasRow: true } packed)
        {
            return ReadRecord();
        }

        Time = packed.NextRow(_values.AsSpan(0, _width));
        return true;
    }

    private bool ReadRecord()
    {
        if (_ended)
        {
            return false;
        }

        // These stay as they are if this call throws.
        (_ended, _width) = (true, 0);
        var cursor = new Cursor(_data.Span, _position);
        ulong record;
        while ((record = cursor.ReadVarint()) == ChannelRecord)
        {
            ReadChannel(ref cursor);
        }

        if (record == EndRecord)
        {
            IsComplete = !cursor.IsTorn && cursor.Position == _data.Length;
            return false;
        }

        Span<Value> values = _values.AsSpan(0, _channels.Count);
        _packed?.ReadGroup(ref cursor, record, values.Length, Unit);
        long time = _rows?.ReadRow(ref cursor, record, values) ?? 0;
        if (cursor.IsTorn)
        {
            return false;
        }

        cursor.Require(time >= _firstTime && time <= _lastTime, TimeUnits.OutOfRange);
        (Time, _position, _ended, _width) = (_packed?.NextRow(values) ?? time, cursor.Position, false, values.Length);
        return true;
    }

    private void ReadChannel(ref Cursor cursor)
    {
        var channel = new Channel(cursor.ReadString(Channel.MaxNameBytes), cursor.ReadString(Channel.MaxUnitBytes));
        if (cursor.IsTorn)
        {
            return;
        }

        if (_channels.Count == Channel.MaxCount)
        {
            throw Cursor.Malformed(cursor.Position, $"there are more than {Channel.MaxCount} channels");
        }

        if (_channels.Count == _values.Length)
        {
            Array.Resize(ref _values, Math.Max(8, _values.Length * 2));
        }

        _channels.Add(channel);
        _rows?.AddChannel();
    }
}
