using System.Text.Json;
using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Formats.Csv;
using EdgeNode.Formats.Payloads;

namespace EdgeNode.Formats.Readers;

/// <summary>JSON with an object for each row, as JSON Lines or as one array, and SenML.</summary>
internal static class JsonFile
{
    public static bool Resembles(CsvFile file)
    {
        Span<byte> head = stackalloc byte[256];
        ReadOnlySpan<byte> text = head[..file.Read(head, 0)];
        return text.TrimStart("[ \t\r\n"u8) is [(byte)'{', .. var rest] && rest.TrimStart(" \t\r\n"u8) is [(byte)'"' or (byte)'}', ..];
    }

    public static CsvFile Read(CsvFile file, Notices notices)
    {
        try
        {
            List<JsonElement> first = [];
            foreach (JsonObjectAt found in JsonObjects.Read(file).Take(CsvLimits.SampleRows))
            {
                first.Add(found.Root.Clone());
                if (found.EndOffset > CsvLimits.SampleBytes)
                {
                    break;
                }
            }

            return SenMLPayload.Resembles(first)
                ? KeyedRows.ToTable(ReadSenML(file), "SenML", file, prefixEnd: '/')
                : KeyedRows.ToTable(ReadRows(file, new Flattener(first, notices)), "JSON", file);
        }
        catch (InvalidOperationException)
        {
            throw new FormatException("A text in the JSON is not valid Unicode. See --encoding.");
        }
    }

    private static IEnumerable<KeyedRow> ReadRows(CsvFile file, Flattener flattener) =>
        JsonObjects.Read(file).Select(found => flattener.ToRow(found.Line, found.Root));

    private static IEnumerable<KeyedRow> ReadSenML(CsvFile file)
    {
        var rows = new Rows(new PayloadSettings { ChecksTimes = false });
        var pack = new SenMLPayload(rows);
        rows.Start("file", new ReadingTime(0, TimeOrigin.File));
        long rowLine = 1;
        foreach (JsonObjectAt record in JsonObjects.Read(file))
        {
            try
            {
                pack.AddRecord(record.Root);
            }
            catch (FormatException error)
            {
                rows.NoteProblem(error.Message);
            }

            if (rows.Problem is { } problem)
            {
                throw new FormatException($"Line {record.Line}: {problem}.");
            }

            if (rows.Readings is [Reading finished])
            {
                yield return ToRow(rowLine, finished);
                rows.Readings.Clear();
                rowLine = record.Line;
            }
        }

        rows.Finish();
        foreach (Reading last in rows.Readings)
        {
            yield return ToRow(rowLine, last);
        }
    }

    private static KeyedRow ToRow(long line, Reading reading) => reading.Origin == TimeOrigin.Sender
        ? KeyedRow.From(line, UnixNanos.Format(reading.TimeNanos), reading.Fields)
        : throw new FormatException($"Line {line}: the SenML record has no time, or one that counts from now. Give the pack a base time, 'bt'.");

    /// <summary>Makes cells of an object. Nested keys are joined with dots.</summary>
    private sealed class Flattener
    {
        private readonly HashSet<string> textKeys = [];
        private readonly string nullCell;

        public Flattener(List<JsonElement> first, Notices notices)
        {
            // 'export' leaves a missing value out, and writes null for a failed read. Others write null for a missing one.
            bool isExport = first.TrueForAll(row => row.GetRawText() is var text && text.StartsWith("{\"time\":\"", StringComparison.Ordinal) && text.Contains("Z\"", StringComparison.Ordinal));
            nullCell = isExport ? CellText.FailedRead : "";

            // In a key of texts, "12" and "N/A" are texts too. In another they are a number and a missing value.
            Dictionary<string, int> textsOverOthers = [];
            first.ForEach(row => Visit(row, "", (key, value) =>
            {
                CellKind kind = value.ValueKind == JsonValueKind.String ? CellText.KindOf(value.GetString()!) : CellKind.Number;
                if (kind != CellKind.Empty && value.ValueKind != JsonValueKind.Null)
                {
                    textsOverOthers[key] = textsOverOthers.GetValueOrDefault(key) + (kind == CellKind.Text ? 1 : -1);
                }

                if (kind == CellKind.Number && value.ValueKind == JsonValueKind.String)
                {
                    notices.Tally("Numbers in quotes are read as numbers, except among texts.").Count = 1;
                }
            }));
            textKeys.UnionWith(textsOverOthers.Keys.Where(key => textsOverOthers[key] > 0));
        }

        public KeyedRow ToRow(long line, JsonElement root)
        {
            List<KeyValuePair<string, string>> cells = [];
            Visit(root, "", (key, value) => cells.Add(new(key, value.ValueKind switch
            {
                JsonValueKind.String when value.ValueEquals(LenientJson.NotANumber) => CellText.FailedRead,
                JsonValueKind.String => textKeys.Contains(key) ? CellText.Escape(value.GetString()!) : value.GetString()!,
                JsonValueKind.Null => nullCell,
                _ => ScratchTable.Number(value.GetRawText()),
            })));
            return new KeyedRow(line, cells);
        }

        private static void Visit(JsonElement element, string key, Action<string, JsonElement> use)
        {
            if (element.ValueKind == JsonValueKind.Object)
            {
                foreach (JsonProperty property in element.EnumerateObject())
                {
                    Visit(property.Value, key.Length == 0 ? property.Name : $"{key}.{property.Name}", use);
                }
            }
            else if (element.ValueKind == JsonValueKind.Array)
            {
                int place = 0;
                foreach (JsonElement item in element.EnumerateArray())
                {
                    Visit(item.ValueKind is JsonValueKind.Object or JsonValueKind.Array ? throw ListOfRows(key) : item, $"{key}.{place++}", use);
                }
            }
            else
            {
                use(key, element);
            }
        }

        private static FormatException ListOfRows(string key) =>
            new($"{Notices.Quote(key)} is a list whose items would be told apart only by their place. Give each a line of its own, as with jq -c '.KEY[]'.");
    }
}
