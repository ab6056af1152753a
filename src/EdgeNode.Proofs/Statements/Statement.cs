using System.Buffers;
using System.Globalization;
using EdgeNode.Codec;

namespace EdgeNode.Proofs;

/// <summary>What a statement is about.</summary>
public enum StatementKind
{
    /// <summary>What a stream is, and its limits.</summary>
    Declaration,

    /// <summary>Something that happened: an alarm, a note, a start or stop, a step of the clock.</summary>
    Event,

    /// <summary>Which batches each stream has, and over which times.</summary>
    Checkpoint,
}

/// <summary>The device's word on its record. It is a batch of one row, in a stream of its own, whose channels are its fields.</summary>
public sealed class Statement
{
    internal const string StreamName = "$edgenode.statements";

    /// <summary>A text of this many characters always fits one value. A longer one goes on in further channels of the same name.</summary>
    private const int MaxPieceChars = Value.MaxTextBytes / 3;

    private static readonly string[] KindNames = ["declaration", "event", "checkpoint"];

    internal Statement(StatementKind kind, string stream, long timeNanos, IEnumerable<KeyValuePair<string, string>> fields)
    {
        (Kind, Stream, TimeNanos) = (kind, stream, timeNanos);
        Fields = new Dictionary<string, string>(fields);
    }

    /// <summary>What it is about.</summary>
    public StatementKind Kind { get; }

    /// <summary>The stream that it belongs to, or empty for the whole device.</summary>
    public string Stream { get; }

    /// <summary>When it was made, by the device's clock, in nanoseconds since 1970 UTC.</summary>
    public long TimeNanos { get; }

    /// <summary>What it says. docs/formats.md lists the keys.</summary>
    public IReadOnlyDictionary<string, string> Fields { get; }

    /// <summary>The earliest time that an event bears on.</summary>
    internal long FromNanos => Number("from") ?? TimeNanos;

    internal long ToNanos => Number("to") ?? TimeNanos;

    /// <summary>A field, or null when it has none of that name.</summary>
    public string? this[string key] => Fields.GetValueOrDefault(key);

    /// <summary>An event. The fields <c>from</c> and <c>to</c> make it bear on other times than its own.</summary>
    /// <param name="stream">The stream, or empty for the whole device.</param>
    /// <param name="timeNanos">When it happened.</param>
    /// <param name="type">One of <see cref="EventTypes"/>.</param>
    /// <param name="text">What happened, for people.</param>
    /// <param name="more">Further fields.</param>
    internal static Statement Event(string stream, long timeNanos, string type, string text, params KeyValuePair<string, string>[] more) =>
        new(StatementKind.Event, stream, timeNanos, [new("type", type), new("text", text), .. more]);

    internal static KeyValuePair<string, string> Field(string key, long number) => new(key, number.ToString(CultureInfo.InvariantCulture));

    /// <exception cref="InvalidDataException">The batch is not a statement of a known kind.</exception>
    internal static Statement Parse(Batch batch)
    {
        TelemetryReader rows = batch.ReadRows();
        bool isOneRow = batch.IsStatement && batch.Measure().Rows == 1 && rows.Read() && rows.Channels.Count > 0;
        int kind = isOneRow ? Array.IndexOf(KindNames, rows.Channels[0].Name) : -1;
        if (kind < 0 || rows.Values.ToArray().Any(value => value.Kind != ValueKind.Text))
        {
            throw new InvalidDataException($"Batch {batch.Number} is not a statement of a known kind.");
        }

        Dictionary<string, string> fields = [];
        for (int i = 1; i < rows.Channels.Count; i++)
        {
            fields[rows.Channels[i].Name] = fields.GetValueOrDefault(rows.Channels[i].Name) + rows.Values[i].Text;
        }

        return new Statement((StatementKind)kind, rows.Values[0].Text!, rows.TimeNanos, fields);
    }

    /// <summary>A field that is a whole number, or null.</summary>
    internal long? Number(string key) => long.TryParse(this[key], NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out long number) ? number : null;

    internal PackedRows ToRows(TimeOrigin origin)
    {
        List<Channel> channels = [new(KindNames[(int)Kind])];
        List<Value> values = [Value.FromText(Stream)];
        foreach ((string key, string text) in Fields)
        {
            int start = 0;
            do
            {
                int end = Math.Min(start + MaxPieceChars, text.Length);
                end -= end < text.Length && char.IsLowSurrogate(text[end]) ? 1 : 0;
                channels.Add(new Channel(key));
                values.Add(Value.FromText(text[start..end]));
                start = end;
            }
            while (start < text.Length);
        }

        var bytes = new ArrayBufferWriter<byte>();
        var writer = new TelemetryWriter(bytes, Layout.Rows, TimeUnit.Nanoseconds);
        channels.ForEach(channel => writer.AddChannel(channel));
        writer.WriteRow(TimeNanos, [.. values]);
        writer.Complete();
        return new PackedRows(origin, new RowSpan(1, TimeNanos, TimeNanos), bytes.WrittenMemory);
    }
}
