using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.Json;
using EdgeNode.Codec;

namespace EdgeNode.Formats.Payloads;

/// <summary>JSON messages. Nested keys and array places are joined with dots; an array of objects is a reading each.</summary>
internal static class JsonPayload
{
    public const int MaxDepth = 16;

    public static void Read(ReadOnlyMemory<byte> payload, Rows rows)
    {
        using JsonDocument document = LenientJson.Parse(payload, MaxDepth);
        JsonElement root = document.RootElement;
        try
        {
            if (rows.Settings.Format == PayloadFormat.SenML || (rows.Settings.Format == PayloadFormat.Auto && root.ValueKind == JsonValueKind.Array && SenMLPayload.Resembles([.. root.EnumerateArray()])))
            {
                SenMLPayload.Read(root, rows);
            }
            else if (root.ValueKind == JsonValueKind.Array && root.EnumerateArray().All(item => item.ValueKind == JsonValueKind.Object))
            {
                foreach (JsonElement item in root.EnumerateArray())
                {
                    ReadOne(item, rows);
                }
            }
            else
            {
                ReadOne(root, rows);
            }
        }
        catch (InvalidOperationException)
        {
            // The parser leaves escapes unchecked until a text is asked for.
            throw new FormatException("a text in the JSON has half of a surrogate pair");
        }
    }

    public static Value ToValue(JsonElement element, string channel, Rows rows) => element.ValueKind switch
    {
        JsonValueKind.Number when Value.TryParseNumber(JsonMarshal.GetRawUtf8Value(element), out Value number) => number,
        JsonValueKind.Number => rows.FromNumber(channel, element.GetRawText()),
        JsonValueKind.String => element.ValueEquals(LenientJson.NotANumber) ? Value.Failed : rows.FromText(channel, element.GetString()!),
        JsonValueKind.True or JsonValueKind.False => Value.FromBoolean(element.GetBoolean()),
        _ => rows.Settings.NullIsFailed ? Value.Failed : Value.Missing,
    };

    private static void ReadOne(JsonElement message, Rows rows)
    {
        PayloadSettings settings = rows.Settings;
        if (Find(message, settings.Path) is not { } part)
        {
            rows.NoteProblem($"the message has no {Names.Quote(settings.Path)}");
        }
        else if (part.ValueKind == JsonValueKind.Array && part.EnumerateArray().Any(item => IsReading(item, settings)))
        {
            foreach (JsonElement item in part.EnumerateArray())
            {
                ReadPart(new Scope(message, item, ""), item, rows);
            }
        }
        else
        {
            ReadPart(new Scope(message, null, settings.Path.Length > 0 ? $"{settings.Path}." : ""), part, rows);
        }
    }

    /// <summary>Whether an item of a list has its own identity or time.</summary>
    private static bool IsReading(JsonElement item, PayloadSettings settings) => item.ValueKind == JsonValueKind.Object
        && (settings.Identity.Any(field => Find(item, field) is not null) || (settings.TimeField is { } time && Find(item, time) is not null));

    private static void ReadPart(Scope scope, JsonElement part, Rows rows)
    {
        PayloadSettings settings = rows.Settings;
        string identity = "";
        foreach (string field in settings.Identity)
        {
            identity += scope.Find(field) is { ValueKind: not JsonValueKind.Null } value ? $"/{value}" : "";
        }

        // A time that could not be used is kept as a channel.
        ReadingTime? time = ReadTime(scope, rows);
        if (part.ValueKind is JsonValueKind.Object or JsonValueKind.Array)
        {
            Flatten(part, "", scope, rows, time is null ? null : settings.TimeField);
        }
        else
        {
            Flatten(part, settings.Path.Length > 0 ? Rows.LastPart(settings.Path) : settings.Channel.Fill(rows.Topic), scope, rows, null);
        }

        rows.Finish(time ?? rows.Arrival, identity);
    }

    private static ReadingTime? ReadTime(Scope scope, Rows rows)
    {
        PayloadSettings settings = rows.Settings;
        JsonElement? field = settings.TimeField is null ? null : scope.Find(settings.TimeField);
        if (field is { } value && SenderTime.TryParse(value.ToString(), settings.Zone, rows.Arrival.Nanos, out ReadingTime time))
        {
            ReadingTime used = time.Origin == TimeOrigin.SenderZoneAssumed && settings.TimeIsOptional ? rows.Arrival : rows.PlausibleOrArrival(time);
            return used == time || settings.TimeIsOptional ? used : null;
        }

        if (settings.TimeField is not null && !settings.TimeIsOptional)
        {
            rows.NoteProblem($"{Names.Quote(settings.TimeField)} {(field is null ? "is absent" : "is not a time")}, so the arrival time was recorded");
        }

        return null;
    }

    private static void Flatten(JsonElement element, string name, Scope scope, Rows rows, string? timeField)
    {
        PayloadSettings settings = rows.Settings;
        string whole = scope.Prefix + name;
        if (name.Length > 0 && (whole == timeField || settings.Identity.Contains(whole) || rows.IsIgnored(name)))
        {
            return;
        }

        if (name.Length > Names.MaxBytes)
        {
            rows.NoteProblem($"the channel name {Names.Quote(name)} {Names.Problem(name)}");
        }
        else if (element.ValueKind == JsonValueKind.Object)
        {
            foreach (JsonProperty property in element.EnumerateObject())
            {
                Flatten(property.Value, Join(name, property.Name), scope, rows, timeField);
            }
        }
        else if (element.ValueKind == JsonValueKind.Array)
        {
            int place = 0;
            foreach (JsonElement item in element.EnumerateArray())
            {
                Flatten(item, Join(name, place++.ToString(CultureInfo.InvariantCulture)), scope, rows, timeField);
            }
        }
        else
        {
            rows.Add(name, ToValue(element, name, rows), UnitFromField(scope.Message, name, settings));
        }
    }

    private static string? UnitFromField(JsonElement message, string channel, PayloadSettings settings)
    {
        string? unit = settings.UnitFields.Count > 0 && settings.UnitFields.TryGetValue(Rows.LastPart(channel), out string? field) ? Find(message, field)?.ToString() : null;
        return unit is "C" or "F" ? $"°{unit}" : unit;
    }

    private static string Join(string name, string key) => name.Length == 0 ? key : $"{name}.{key}";

    private static JsonElement? Find(JsonElement element, ReadOnlySpan<char> path)
    {
        if (path.IsEmpty)
        {
            return element;
        }

        // A key may itself hold dots.
        if (element.ValueKind == JsonValueKind.Object && element.TryGetProperty(path, out JsonElement child))
        {
            return child;
        }

        int dot = path.IndexOf('.');
        ReadOnlySpan<char> key = dot < 0 ? path : path[..dot];
        ReadOnlySpan<char> rest = dot < 0 ? [] : path[(dot + 1)..];
        return element.ValueKind switch
        {
            JsonValueKind.Object when element.TryGetProperty(key, out child) => Find(child, rest),
            JsonValueKind.Array when int.TryParse(key, NumberStyles.None, CultureInfo.InvariantCulture, out int place) && place < element.GetArrayLength() => Find(element[place], rest),
            _ => null,
        };
    }

    /// <summary>Where a reading's fields are looked up.</summary>
    /// <param name="Message">The whole message.</param>
    /// <param name="Item">The item of a list that the reading is, if so. Its fields come first.</param>
    /// <param name="Prefix">What stands before a channel's name to make it a field's.</param>
    private readonly record struct Scope(JsonElement Message, JsonElement? Item, string Prefix)
    {
        public JsonElement? Find(string field) => (Item is { } item ? JsonPayload.Find(item, field) : null) ?? JsonPayload.Find(Message, field);
    }
}
