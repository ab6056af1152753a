using EdgeNode.Codec;
using EdgeNode.Core;

namespace EdgeNode.Formats.Payloads;

/// <summary>A time and where it came from.</summary>
internal readonly record struct ReadingTime(long Nanos, TimeOrigin Origin);

/// <summary>Gathers one message's values into readings, and applies what all formats share: names, units, precision and limits.</summary>
internal sealed class Rows(PayloadSettings settings)
{
    public const int MaxReadingsPerPayload = 10_000;

    private const int MaxBegun = 10_000;

    private readonly List<Field> fields = [];
    private readonly HashSet<string> channels = new(StringComparer.Ordinal);
    private readonly HashSet<string> begun = [];
    private (string Identity, ReadingTime Time) open;
    private string wholeTopic = "";

    public PayloadSettings Settings => settings;

    public string Topic { get; private set; } = "";

    public ReadingTime Arrival { get; private set; }

    public List<Reading> Readings { get; private set; } = [];

    public string? Problem { get; private set; }

    public void Start(string topic, ReadingTime arrival)
    {
        Topic = topic;
        Arrival = arrival;
        Readings = new List<Reading>(1);
        Problem = null;
        open = ("", arrival);
        wholeTopic = topic;
        fields.Clear();
        channels.Clear();
    }

    public void NoteProblem(string problem) => Problem ??= problem;

    /// <summary>The sender's time, or the arrival time if the sender's clock is plainly not set or far ahead.</summary>
    public ReadingTime PlausibleOrArrival(ReadingTime time)
    {
        if (!settings.ChecksTimes || SenderTime.IsPlausible(time, Arrival))
        {
            return time;
        }

        // Many senders count from 1970 until they have found the time, which is no fault.
        if (time.Nanos >= SenderTime.EarliestNanos)
        {
            NoteProblem($"its time, {UnixNanos.Format(time.Nanos)}, is from a clock that is not set or far ahead, so the arrival time was recorded");
        }

        return Arrival;
    }

    /// <summary>A text as a value. One that is too long is recorded as a failed read.</summary>
    public Value FromText(string channel, string text)
    {
        if (settings.QuotedNumbers && Value.TryParseNumber(text, out Value number))
        {
            return number;
        }

        if (IsNotANumber(text))
        {
            return Value.Failed;
        }

        if (settings.OnOff && text is "ON" or "on" or "OFF" or "off")
        {
            return Value.FromBoolean(text.Length == 2);
        }

        if (Value.TryFromText(text, out Value value))
        {
            return value;
        }

        if (!IsIgnored(channel))
        {
            NoteProblem($"the text of {Names.Quote(channel)} is longer than the limit of {Value.MaxTextBytes} bytes");
        }

        return Value.Failed;
    }

    /// <summary>A number's text as a value. One that no decimal holds, such as 1e999, stays text.</summary>
    public Value FromNumber(string channel, string text) => Value.TryParseNumber(text, out Value number) ? number : FromText(channel, text);

    /// <summary>Adds a value to the open row.</summary>
    public void Add(string channel, Value value, string? unit = null)
    {
        if (value.Kind == ValueKind.Missing || IsIgnored(channel))
        {
            return;
        }

        if (Names.Problem(channel) is { } problem)
        {
            NoteProblem($"the channel name {Names.Quote(channel)} {problem}");
        }
        else if (channels.Contains(channel))
        {
            NoteProblem($"the channel {Names.Quote(channel)} is given twice");
        }
        else if (fields.Count == Channel.MaxCount)
        {
            NoteProblem($"a reading has more than the limit of {Channel.MaxCount} channels; choose some with 'path' or 'ignore'");
        }
        else
        {
            value = ApplyFailureMarks(channel, value);
            if (value.Kind == ValueKind.Number && (TryFind(settings.Precision, channel, out int decimals) || settings.Precision.TryGetValue("*", out decimals)))
            {
                value = value.Round(decimals);
            }

            if (string.IsNullOrEmpty(unit) || Names.UnitProblem(unit) is not null)
            {
                unit = TryFind(settings.Units, channel, out string? known) ? known! : "";
            }

            channels.Add(channel);
            fields.Add(new Field(new Channel(Names.Share(channel), unit), value));
        }
    }

    /// <summary>
    /// For formats in which each value has its own time: adds it to the open row if that has the same time and sender and
    /// lacks the channel, and otherwise to a new row. <see cref="Finish()"/> ends the last.
    /// </summary>
    public void Add(string identity, ReadingTime time, string channel, Value value, string? unit = null)
    {
        if (open != (identity, time) || channels.Contains(channel))
        {
            Finish();
            open = (identity, time);
        }

        Add(channel, value, unit);
    }

    public void Finish() => Finish(open.Time, open.Identity);

    /// <summary>Ends the open row. The identity is empty, or begins with a slash.</summary>
    public void Finish(ReadingTime time, string identity = "")
    {
        if (fields.Count == 0)
        {
            return;
        }

        string stream = (settings.Stream?.Fill(Topic) ?? Topic) + identity;
        if (Names.Problem(stream) is { } problem)
        {
            NoteProblem($"the stream name {Names.Quote(stream)} {problem}; choose another with 'stream'");
        }
        else if (Readings.Count == MaxReadingsPerPayload)
        {
            throw new FormatException($"the payload has more than the limit of {MaxReadingsPerPayload} readings");
        }
        else if (TryBegin(stream))
        {
            Readings.Add(new Reading(stream, time.Nanos, time.Origin, NamedFields(stream)) { Topic = settings is { Stream: not null, TopicInChannel: null } ? wholeTopic : null });
            if (identity.Length == 0 && settings.IdentityIsRequired)
            {
                NoteProblem($"it has no {Names.Quote(string.Join("' or '", settings.Identity))}, which 'id_field' names, so it was recorded in {Names.Quote(stream)}");
            }
        }

        fields.Clear();
        channels.Clear();
    }

    /// <summary>Names the stream after something other than the message's whole topic.</summary>
    /// <param name="name">What stands for the topic in the stream's name.</param>
    /// <param name="usualTopic">One topic for all of the sender's messages.</param>
    public void NameAfter(string name, string usualTopic) => (Topic, wholeTopic) = (name, usualTopic);

    public bool IsIgnored(string channel) => settings.Ignore.Count > 0 && (settings.Ignore.Contains(channel) || settings.Ignore.Contains(LastPart(channel)));

    public static string LastPart(string channel) => channel[(channel.AsSpan().LastIndexOfAny('.', '/') + 1)..];

    private static bool IsNotANumber(string text) => text.Length is >= 3 and <= 9 && text.TrimStart('-').ToLowerInvariant() is "nan" or "inf" or "infinity";

    private Value ApplyFailureMarks(string channel, Value value)
    {
        if (FailureMark.AnyMatches(settings.FailureMarks, channel, value))
        {
            return Value.Failed;
        }

        // From an unknown sender such a number may be true: a probe in liquid nitrogen's vapour can read -127.
        if (value.Kind == ValueKind.Number && value.Mantissa is <= -127 or >= 32767 && FailureMark.AnyMatches(FailureMark.Suspected, channel == "value" ? Topic : channel, value))
        {
            NoteProblem($"{Names.Quote(channel)} is {value}, which many senders write for a failed probe. It was recorded as a number; failed = [\"{value}\"] makes it a failed read");
        }

        return value;
    }

    /// <summary>Notes that a stream has begun. A row of link channels alone begins none, or every passing phone would get a stream.</summary>
    private bool TryBegin(string stream)
    {
        if (settings.LinkChannels.Count == 0 || begun.Contains(stream))
        {
            return true;
        }

        bool hasMeasurement = fields.Exists(field => !settings.LinkChannels.Contains(field.Channel.Name));
        if (hasMeasurement && begun.Count < MaxBegun)
        {
            begun.Add(stream);
        }

        return hasMeasurement;
    }

    private Field[] NamedFields(string stream) => settings.TopicInChannel == true
        ? [.. fields.Select(field => field with { Channel = field.Channel with { Name = Reading.WithTopic(field.Channel.Name, wholeTopic, stream) } })]
        : [.. fields];

    private static bool TryFind<T>(IReadOnlyDictionary<string, T> table, string channel, out T? found)
    {
        found = default;
        if (table.Count == 0)
        {
            return false;
        }

        if (table.TryGetValue(channel, out found) || table.TryGetValue(LastPart(channel), out found))
        {
            return true;
        }

        // An item of a list, such as "power.2", has the list's entry.
        return channel.AsSpan().TrimEnd("0123456789") is [_, .., '.'] list && list.Length < channel.Length && TryFind(table, list[..^1].ToString(), out found);
    }
}
