using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Mqtt;

namespace EdgeNode.Pipeline.Publishing;

/// <summary>Home Assistant's discovery: each stream is one of its devices, and each channel an entity that reads the live values.</summary>
internal sealed class HomeAssistant
{
    private const int MaxSlugChars = 48;

    private readonly ConcurrentDictionary<(string Stream, string Channel), Entity> announced = new();
    private readonly BrokerLink link;
    private readonly Topics topics;
    private readonly string device;
    private readonly string availabilityTopic;
    private readonly TopicFilter scope;

    public HomeAssistant(BrokerLink link, Topics topics, string device, string availabilityTopic)
    {
        this.link = link;
        this.topics = topics;
        this.device = device;
        this.availabilityTopic = availabilityTopic;
        scope = new TopicFilter(topics.Discovery(Topics.Any, device, Topics.Any));

        // A broker that has restarted may have forgotten what it retained.
        link.Connected += announced.Clear;
    }

    /// <summary>An id of the letters that discovery allows. Its hash keeps apart the names that differ only in other letters.</summary>
    public static string Slug(string name) => string.Concat(name.Take(MaxSlugChars).Select(letter => char.IsAsciiLetterOrDigit(letter) ? letter : '_'))
        + $"_{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(name)), 0, 6)}";

    public static string UniqueId(string device, string entity) => $"edgenode_{device}_{entity}";

    /// <summary>Home Assistant shows the entities that name the same one together.</summary>
    public static string StreamId(string device, string stream) => UniqueId(device, Slug(stream));

    public async Task AnnounceAsync(string stream, Field[] fields, CancellationToken cancel)
    {
        foreach ((Channel channel, Value value) in fields)
        {
            Entity? before = announced.GetValueOrDefault((stream, channel.Name));

            // A word in place of a number is a passing fault. Announcing it would end the entity's statistics.
            bool isStrayText = before?.Kind == ValueKind.Number && value.Kind == ValueKind.Text;
            if (value.Kind is ValueKind.Missing or ValueKind.Failed || isStrayText || (before?.Kind == value.Kind && before.Channel == channel))
            {
                continue;
            }

            if (before is not null && Component(before.Kind) != Component(value.Kind))
            {
                await link.TryPublishAsync(new Message(before.Topic, default) { Retained = true }, cancel);
            }

            var entity = new Entity(this, stream, channel, value.Kind);
            if (await link.TryPublishAsync(entity.Write(), cancel))
            {
                announced[(stream, channel.Name)] = entity;
            }
        }
    }

    private void Describe(Utf8JsonWriter json, string stream, string entity, Channel channel, ValueKind kind)
    {
        json.WriteString("name", channel.Name);
        json.WriteString("unique_id", UniqueId(device, entity));
        json.WriteString("state_topic", topics.Live(device, stream));
        json.WriteString("value_template", Template(JinjaText(channel.Name)));
        json.WriteString("availability_topic", availabilityTopic);
        if (kind == ValueKind.Boolean)
        {
            json.WriteString("payload_on", "True");
            json.WriteString("payload_off", "False");
        }
        else if (kind == ValueKind.Number)
        {
            string? deviceClass = DeviceClass(channel.Name.ToLowerInvariant(), channel.Unit);
            WriteUnlessEmpty(json, "state_class", deviceClass != "energy" ? "measurement" : IsCounter(channel.Name.ToLowerInvariant()) ? "total_increasing" : null);
            WriteUnlessEmpty(json, "unit_of_measurement", channel.Unit);
            WriteUnlessEmpty(json, "device_class", deviceClass);
        }

        json.WriteStartObject("device");
        json.WriteString("identifiers", StreamId(device, stream));
        json.WriteString("name", stream);
        json.WriteString("model", "EdgeNode stream");
        json.WriteString("serial_number", device);
        json.WriteEndObject();
        json.WriteStartObject("origin");
        json.WriteString("name", "EdgeNode");
        json.WriteEndObject();
    }

    /// <summary>Home Assistant refuses a class whose unit it does not expect, so the unit decides and the name only breaks ties.</summary>
    private static string? DeviceClass(string name, string unit)
    {
        bool Named(params string[] words) => words.Any(name.Contains);
        return unit switch
        {
            "°C" or "°F" or "K" => "temperature",
            "Pa" or "hPa" or "kPa" or "bar" or "mbar" or "mmHg" or "inHg" or "psi" => "pressure",
            "V" or "mV" => "voltage",
            "A" or "mA" => "current",
            "W" or "kW" => "power",
            "Wh" or "kWh" or "MWh" when Named("energy", "total") => "energy",
            "VA" => "apparent_power",
            "var" => "reactive_power",
            "Hz" => "frequency",
            "lx" => "illuminance",
            "dBm" => "signal_strength",
            "B" or "kB" or "MB" or "GB" or "KiB" or "MiB" or "GiB" => "data_size",
            "%" when Named("batt") => "battery",
            "%" when Named("moi") => "moisture",
            "%" when Named("hum") || name.EndsWith("rh", StringComparison.Ordinal) => "humidity",
            "ppm" when Named("co2", "carbondioxide") => "carbon_dioxide",
            "µg/m³" when Named("pm25", "pm2.5", "pm2_5") => "pm25",
            "µg/m³" when Named("pm10") => "pm10",
            _ => null,
        };
    }

    /// <summary>Yesterday's energy, or what a battery holds, would be added up as if it were a meter's count.</summary>
    private static bool IsCounter(string name) =>
        !((string[])["yesterday", "last", "prev", "period", "interval", "remain", "stor", "capacity", "minute", "hour", "forecast"]).Any(name.Contains);

    private static string Template(string key) => $"{{{{ value_json['values'].get('{key}', value_json.get('earlier', {{}}).get('{key}', {{}}).get('value')) }}}}";

    private static string Component(ValueKind kind) => kind == ValueKind.Boolean ? "binary_sensor" : "sensor";

    /// <summary>A channel's name comes from its sender, and Home Assistant runs templates, so only plain letters stay unescaped.</summary>
    private static string JinjaText(string text) => string.Concat(text.EnumerateRunes().Select(rune =>
        rune.IsAscii && (Rune.IsLetterOrDigit(rune) || rune.Value is '_' or '.' or ' ' or '-' or ':' or '/') ? rune.ToString() : $"\\U{rune.Value:x8}"));

    private static void WriteUnlessEmpty(Utf8JsonWriter json, string key, string? text)
    {
        if (!string.IsNullOrEmpty(text))
        {
            json.WriteString(key, text);
        }
    }

    private sealed record Entity(HomeAssistant Owner, string Stream, Channel Channel, ValueKind Kind) : IMessageSource
    {
        public TopicFilter Scope => Owner.scope;

        public string Topic => Owner.topics.Discovery(Component(Kind), Owner.device, Id);

        private string Id => Slug($"{Stream}\n{Channel.Name}");

        public Message Write() => new(Topic, JsonBytes.WriteObject(json => Owner.Describe(json, Stream, Id, Channel, Kind))) { Retained = true, Source = this };
    }
}
