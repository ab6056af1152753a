using System.Text;
using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Formats.Payloads;
using EdgeNode.Mqtt.Ingest;

namespace EdgeNode.Mqtt.Tests.Support;

/// <summary>A configured source without a broker. It gives readings as lines that a test can state in full.</summary>
internal sealed class Source
{
    public static readonly long Arrival = UnixNanos.From(new DateTimeOffset(2026, 10, 25, 1, 30, 5, TimeSpan.Zero));

    private readonly PayloadReader reader;

    public Source(params (string Key, object Value)[] keys)
    {
        Settings = Configure(keys);
        reader = new PayloadReader(Settings.Payload);
    }

    public MqttSourceSettings Settings { get; }

    public static SettingsTable Table(params (string Key, object Value)[] keys) => keys.Aggregate(new SettingsTable(), (table, key) => table.Set(key.Key, key.Value));

    public static MqttSourceSettings Configure(params (string Key, object Value)[] keys)
    {
        SettingsTable table = Table(keys.Any(key => key.Key is "topic" or "preset") ? keys : [("topic", "t"), .. keys]);
        MqttSourceSettings settings = MqttSourceSettings.Read(table);
        table.RefuseUnknown();
        return settings;
    }

    public static string Show(Reading reading)
    {
        string time = reading is { Origin: TimeOrigin.SyncedClock } && reading.TimeNanos == Arrival ? "" : $" @{UnixNanos.Format(reading.TimeNanos)} {reading.Origin}";
        return $"{reading.Stream}{time}: {Show(reading.Fields)}";
    }

    public static string Show(IEnumerable<Field> fields) => string.Join(' ', fields.Select(field => $"{field.Channel.Name}={Show(field.Value)}{field.Channel.Unit}"));

    public PayloadResult ReadBytes(string topic, byte[] payload) => reader.Read(topic, payload, Arrival, TimeOrigin.SyncedClock);

    public string Read(string payload, string topic = "t") => Read(Encoding.UTF8.GetBytes(payload), topic);

    /// <summary>The readings, parted by " | ", and any problem after " ! ".</summary>
    public string Read(byte[] payload, string topic)
    {
        Assert.True(Settings.Takes(topic), $"The source does not take {topic}.");
        PayloadResult result = ReadBytes(topic, payload);
        return (string.Join(" | ", result.Readings.Select(Show)) + (result.Problem is null ? "" : $" ! {result.Problem}")).Trim();
    }

    private static string Show(Value value) => value.Kind switch
    {
        ValueKind.Text => $"'{value.Text}'",
        ValueKind.Failed => "FAILED",
        _ => value.ToString(),
    };
}
