using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Formats;

namespace EdgeNode.Sensors;

/// <summary>A <c>[[source]]</c> that is a local sensor.</summary>
internal sealed record SensorSource(string Type, string Stream, TimeSpan Every, TimeSpan Timeout, Driver Driver, IReadOnlyList<string> Ignore, IReadOnlyDictionary<string, Adjustment> Adjustments)
{
    /// <summary>Each has a thread.</summary>
    public const int MaxCount = 64;

    private static readonly TimeSpan DefaultInterval = TimeSpan.FromSeconds(10);

    public required SourceDescription Description { get; init; }

    public static List<SensorSource> ReadAll(IReadOnlyList<SettingsTable> tables)
    {
        List<SensorSource> sources = [];
        foreach (SettingsTable table in tables)
        {
            SensorSource source = Read(table);
            if (sources.Count == MaxCount)
            {
                throw table.Error("type", $"makes more than the limit of {MaxCount} sensors");
            }

            if (sources.Exists(other => other.Stream == source.Stream))
            {
                throw table.Error("stream", $"is \"{source.Stream}\" for two sensors. Give each a stream of its own");
            }

            if (source.Driver.IsExclusive && sources.Find(other => other.Driver.Place == source.Driver.Place) is { } first)
            {
                throw table.Error("type", $"is a second sensor at {source.Driver.Place}, where the stream \"{first.Stream}\" has one");
            }

            sources.Add(source);
        }

        return sources;
    }

    public static SensorSource Read(SettingsTable table)
    {
        string type = table.Choice("type", [.. SensorType.All.Select(known => known.Name), "mqtt"]) ?? throw table.Error("type", "is required here");
        string stream = table.Text("stream") ?? type;
        if (Names.Problem(stream) is { } problem)
        {
            throw table.Error("stream", problem);
        }

        Driver driver = SensorType.All.First(known => known.Name == type).Configure(table);
        SettingsTable channels = table.Table("channels");
        var source = new SensorSource(
            type,
            stream,
            table.Duration("every", driver.ShortestInterval, TimeSpan.FromDays(1)) ?? DefaultInterval,
            table.Duration("timeout", TimeSpan.FromMilliseconds(10), TimeSpan.FromHours(1)) ?? driver.DefaultTimeout,
            driver,
            table.Texts("ignore"),
            channels.Keys.ToDictionary(name => name, name => Adjustment.Read(channels.Table(name))))
        {
            Description = new SourceDescription(table, ("stream", null), ("place", type == "exec" ? null : driver.Place)),
        };
        source.CheckChannels(table, "ignore", source.Ignore);
        source.CheckChannels(table, "channels", source.Adjustments.Keys);

        List<Field> fields = source.Adjust([.. driver.Channels.Select(channel => new Field(channel, Value.Failed))], out Fault? twice);
        return twice is not null ? throw table.Error("channels", "gives two channels one name")
            : driver.Channels.Count > 0 && fields.Count == 0 ? throw table.Error("ignore", "leaves nothing to record")
            : source;
    }

    /// <summary>The fields as they are to be recorded, and the first fault in adjusting them.</summary>
    public List<Field> Adjust(IReadOnlyList<Field> fields, out Fault? fault)
    {
        fault = null;
        var adjusted = new List<Field>(fields.Count);
        foreach (Field given in fields)
        {
            if (Ignore.Contains(given.Channel.Name))
            {
                continue;
            }

            Fault? own = null;
            Field field = Adjustments.GetValueOrDefault(given.Channel.Name)?.Apply(given, out own) ?? given;
            if (Adjustments.Count > 0 && adjusted.FindIndex(other => other.Channel.Name == field.Channel.Name) is >= 0 and int first)
            {
                adjusted[first] = adjusted[first] with { Value = Value.Failed };
                own = new Fault($"Two of its channels are named {field.Channel.Name}.", "Give one another name under 'channels'.");
            }
            else
            {
                adjusted.Add(field);
            }

            fault ??= own;
        }

        return adjusted;
    }

    private void CheckChannels(SettingsTable table, string key, IEnumerable<string> names)
    {
        string[] known = [.. Driver.Channels.Select(channel => channel.Name)];
        foreach (string name in names)
        {
            if (name == Driver.FixedChannel)
            {
                throw table.Error(key, $"cannot name \"{name}\", from which the count goes on after a restart");
            }

            if (known.Length > 0 && !known.Contains(name))
            {
                throw table.Error(key, $"names \"{name}\", which this sensor does not give.{Spelling.Suggest(name, known)} Its channels are: {string.Join(", ", known)}");
            }
        }
    }
}
