using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.Json;
using EdgeNode.Codec;

namespace EdgeNode.Formats.Payloads;

/// <summary>SenML in JSON (RFC 8428). A channel is a record's whole name, unless <c>bn</c> is the identity field.</summary>
internal sealed class SenMLPayload(Rows rows)
{
    /// <summary>2^28 seconds. A smaller time counts from now.</summary>
    public const long RelativeBelowNanos = (1L << 28) * UnixNanos.PerSecond;

    private const int Version = 10;

    private static readonly Dictionary<string, string> Units = new()
    {
        ["Cel"] = "°C",
        ["%RH"] = "%",
        ["%EL"] = "%",
        ["/100"] = "%",
        ["m2"] = "m²",
        ["m3"] = "m³",
        ["m/s2"] = "m/s²",
        ["ug/m3"] = "µg/m³",
        ["W/m2"] = "W/m²",
        ["Ohm"] = "Ω",
    };

    private static readonly string[] Fields = ["bn", "bt", "bu", "bv", "bs", "bver", "n", "u", "v", "vs", "vb", "vd", "s", "t", "ut", "l", "ct", "bct", "vlo"];

    private string baseName = "";
    private string? baseUnit;
    private Value baseTime, baseValue, baseSum;

    /// <summary>Whether the items are records of SenML and nothing more: a field that it does not define would be lost.</summary>
    public static bool Resembles(List<JsonElement> items) =>
        items.TrueForAll(record => record.ValueKind == JsonValueKind.Object && record.EnumerateObject().All(field => Fields.Contains(field.Name) || field.Name.EndsWith('_')))
        && items.Exists(record => Has(record, "n") || Has(record, "bn"))
        && items.Exists(record => Has(record, "v") || Has(record, "vs") || Has(record, "vb") || Has(record, "vd") || Has(record, "s"));

    public static void Read(JsonElement root, Rows rows)
    {
        if (root.ValueKind != JsonValueKind.Array || root.EnumerateArray().Any(record => record.ValueKind != JsonValueKind.Object))
        {
            throw new FormatException("SenML must be an array of records");
        }

        // The whole pack is refused, as the RFC demands.
        List<JsonElement> records = [.. root.EnumerateArray()];
        records.ForEach(RequireUnderstood);
        try
        {
            records.ForEach(new SenMLPayload(rows).AddRecord);
        }
        finally
        {
            rows.Finish();
        }
    }

    /// <summary>Adds a record's values to the open row. Its base fields hold for the records after it.</summary>
    public void AddRecord(JsonElement record)
    {
        RequireUnderstood(record);
        bool baseNameIsIdentity = rows.Settings.Identity.Contains("bn");
        baseName = Text(record, "bn") ?? baseName;
        baseUnit = Text(record, "bu") ?? baseUnit;
        baseTime = Number(record, "bt") ?? baseTime;
        baseValue = Number(record, "bv") ?? baseValue;
        baseSum = Number(record, "bs") ?? baseSum;
        string name = (baseNameIsIdentity ? "" : baseName) + Text(record, "n");
        name = name.Length > 0 ? name : "value";
        string identity = baseNameIsIdentity && baseName.Length > 0 ? $"/{baseName.TrimEnd(':', '/', '.')}" : "";
        string? unit = Text(record, "u") ?? baseUnit;

        ReadingTime time = rows.PlausibleOrArrival(Time(baseTime, Number(record, "t") ?? default, rows.Arrival));
        foreach (JsonProperty field in record.EnumerateObject())
        {
            if (field.Name is "v" or "vs" or "vb" or "vd" or "s")
            {
                string channel = field.Name == "s" ? $"{name}.sum" : name;
                Value value = JsonPayload.ToValue(field.Value, channel, rows);
                value = value.Kind == ValueKind.Number ? Sum(field.Name == "s" ? baseSum : baseValue, value) : value;
                rows.Add(identity, time, channel, value, field.Name == "v" && unit is not null ? Units.GetValueOrDefault(unit, unit) : null);
            }
            else if (!Fields.Contains(field.Name) && !rows.IsIgnored(field.Name))
            {
                rows.NoteProblem($"the field {Names.Quote(field.Name)} is not one of SenML, and was left out");
            }
        }
    }

    private static void RequireUnderstood(JsonElement record)
    {
        if (record.EnumerateObject().Any(field => field.Name.EndsWith('_')))
        {
            throw new FormatException("the SenML has a field ending in '_', which must be understood and is not");
        }

        if (Number(record, "bver") is { } version && version.ToDouble() > Version)
        {
            throw new FormatException($"the SenML has version {version}, and only those up to {Version} are understood");
        }
    }

    private static ReadingTime Time(Value baseTime, Value time, ReadingTime arrival)
    {
        if (!SenderTime.TrySecondsToNanos(baseTime, out long first) || !SenderTime.TrySecondsToNanos(time, out long second))
        {
            throw new FormatException("a SenML time is out of range: it must count seconds");
        }

        Int128 nanos = (Int128)first + second;
        bool relative = nanos < RelativeBelowNanos;
        nanos += relative ? arrival.Nanos : 0;
        return nanos == (long)nanos ? new ReadingTime((long)nanos, relative ? arrival.Origin : TimeOrigin.Sender) : throw new FormatException("a SenML time is out of range");
    }

    private static Value Sum(Value first, Value second)
    {
        if (first.Kind == ValueKind.Missing)
        {
            return second;
        }

        return TryDecimal(first, out decimal left) && TryDecimal(second, out decimal right) && (left + right).Scale == Math.Max(first.Scale, second.Scale)
            ? Value.FromDecimal(left + right)
            : throw new FormatException("a SenML value and its base have too many digits to be added exactly");
    }

    private static bool TryDecimal(Value value, out decimal number) =>
        decimal.TryParse(value.ToString(), NumberStyles.Float, CultureInfo.InvariantCulture, out number) && Math.Abs(number) <= long.MaxValue;

    private static bool Has(JsonElement record, string key) => record.TryGetProperty(key, out _);

    private static string? Text(JsonElement record, string key) => !record.TryGetProperty(key, out JsonElement field) ? null
        : field.ValueKind == JsonValueKind.String && field.GetString() is { Length: <= Names.MaxBytes } text ? text
        : throw new FormatException($"the SenML field '{key}' must be a text of at most {Names.MaxBytes} bytes");

    private static Value? Number(JsonElement record, string key) => !record.TryGetProperty(key, out JsonElement field) ? null
        : Value.TryParseNumber(JsonMarshal.GetRawUtf8Value(field), out Value number) ? number
        : throw new FormatException($"the SenML field '{key}' must be a number");
}
