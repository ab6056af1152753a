using System.Collections.ObjectModel;
using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Formats.Csv;

namespace EdgeNode.Formats.Payloads;

internal enum PayloadFormat
{
    Auto,
    Json,
    Value,
    SenML,
    Influx,
    Sparkplug,
}

/// <summary>How a source's messages become readings. Fields are named by their keys, joined with dots.</summary>
internal sealed record PayloadSettings
{
    private static readonly string[] FormatNames = ["auto", "json", "value", "senml", "influx", "sparkplug"];

    public PayloadFormat Format { get; init; }

    /// <summary>The stream's name, before any identity. Null names it after the topic.</summary>
    public NameTemplate? Stream { get; init; }

    /// <summary>The channel of a bare value.</summary>
    public NameTemplate Channel { get; init; } = new("value");

    /// <summary>The part of a JSON message that holds the readings; empty for all of it.</summary>
    public string Path { get; init; } = "";

    /// <summary>The fields whose values tell senders apart. They extend the stream's name.</summary>
    public IReadOnlyList<string> Identity { get; init; } = [];

    /// <summary>Whether the user named those fields, so that a message without any is a fault.</summary>
    public bool IdentityIsRequired { get; init; }

    /// <summary>Whether every channel's name begins with its topic. Null: only where two topics would share one. False: they may share one.</summary>
    public bool? TopicInChannel { get; init; }

    public string? TimeField { get; init; }

    /// <summary>Whether the arrival time stands in, without complaint, for a time that is absent or has no zone.</summary>
    public bool TimeIsOptional { get; init; }

    /// <summary>Whether a time from a clock that is plainly not set gives way to the arrival time. A file has no arrival time.</summary>
    public bool ChecksTimes { get; init; } = true;

    public TimeZoneInfo? Zone { get; init; }

    /// <summary>Channels that are not recorded, nor those nested in them.</summary>
    public IReadOnlyList<string> Ignore { get; init; } = [];

    public bool QuotedNumbers { get; init; }

    /// <summary>Whether the texts ON and OFF are booleans.</summary>
    public bool OnOff { get; init; }

    /// <summary>Whether JSON's null means that the read failed, and not that there is no value.</summary>
    public bool NullIsFailed { get; init; }

    /// <summary>What the sender writes for a failed read.</summary>
    public IReadOnlyList<FailureMark> FailureMarks { get; init; } = [];

    /// <summary>Channels that tell only of the radio link. Alone they begin no stream.</summary>
    public IReadOnlyList<string> LinkChannels { get; init; } = [];

    /// <summary>Units by a channel's name or the last part of it, for channels whose sender names none.</summary>
    public IReadOnlyDictionary<string, string> Units { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    /// <summary>For the last part of a channel's name, the top-level field of the message that holds its unit.</summary>
    public IReadOnlyDictionary<string, string> UnitFields { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    /// <summary>The most decimals kept, by a channel's name, the last part of it, or <c>*</c>.</summary>
    public IReadOnlyDictionary<string, int> Precision { get; init; } = ReadOnlyDictionary<string, int>.Empty;

    /// <summary>Reads a source's keys, over those of a preset.</summary>
    public static PayloadSettings Read(SettingsTable table, PayloadSettings? preset = null)
    {
        preset ??= new PayloadSettings();
        var units = new Dictionary<string, string>(preset.Units);
        SettingsTable unitTable = table.Table("units");
        foreach (string channel in unitTable.Keys)
        {
            units[channel] = unitTable.RequiredText(channel);
            if (Names.UnitProblem(units[channel]) is { } problem)
            {
                throw unitTable.Error(channel, problem);
            }
        }

        SettingsTable precision = table.Table("precision");
        string? timeField = table.Text("time_field");
        return preset with
        {
            Format = table.Choice("format", FormatNames) is { } format ? (PayloadFormat)Array.IndexOf(FormatNames, format) : preset.Format,
            Stream = NameTemplate.Read(table, "stream") ?? preset.Stream,
            Channel = NameTemplate.Read(table, "channel") ?? preset.Channel,
            Path = table.Text("path") ?? preset.Path,
            Identity = table.Has("id_field") ? table.Texts("id_field") : preset.Identity,
            IdentityIsRequired = table.Texts("id_field").Count > 0,
            TopicInChannel = table.Flag("topic_in_channel"),
            FailureMarks = [.. preset.FailureMarks, .. table.Texts("failed").Select(text => new FailureMark("", text))],
            TimeField = timeField is "" ? null : timeField ?? preset.TimeField,
            TimeIsOptional = timeField is null && preset.TimeIsOptional,
            Zone = table.Text("time_zone") is { } zone ? TimeZones.Parse(zone, problem => table.Error("time_zone", problem)) : null,
            Ignore = [.. preset.Ignore, .. table.Texts("ignore")],
            QuotedNumbers = table.Flag("quoted_numbers") ?? preset.QuotedNumbers,
            Units = units,
            Precision = precision.Keys.ToDictionary(channel => channel, channel => (int)precision.Whole(channel, 0, Value.MaxScale)!),
        };
    }
}
