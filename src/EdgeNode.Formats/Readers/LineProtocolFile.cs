using EdgeNode.Formats.Csv;
using EdgeNode.Formats.Payloads;

namespace EdgeNode.Formats.Readers;

/// <summary>Influx line protocol, with a time on every line.</summary>
internal static class LineProtocolFile
{
    public static bool Resembles(CsvFile file) =>
        Points(file).FirstOrDefault() is { Text: var first } && InfluxPayload.Resembles(first) && TimeOf(first).Length >= 9;

    public static CsvFile Read(CsvFile file) => KeyedRows.ToTable(ReadRows(file), "line protocol", file, prefixEnd: '.');

    private static IEnumerable<KeyedRow> ReadRows(CsvFile file)
    {
        var rows = new Rows(new PayloadSettings());
        foreach ((long line, string text) in Points(file))
        {
            // The time is left to the table, which knows --time-unit and holds all rows to one unit.
            string time = TimeOf(text);
            rows.Start("file", default);
            InfluxPayload.Read(text[..^time.Length], rows);
            yield return (rows.Problem ?? (time.Length == 0 ? "the point has no time" : null)) is { } problem
                ? throw new FormatException($"Line {line}: {problem}.")
                : KeyedRow.From(line, time, rows.Readings.SelectMany(reading => reading.Fields));
        }
    }

    private static IEnumerable<TextLine> Points(CsvFile file) =>
        file.Lines().Select(line => line with { Text = line.Text.Trim() }).Where(line => line.Text is not ("" or ['#', ..]));

    private static string TimeOf(string point) => point[(point.LastIndexOf(' ') + 1)..] is var last && last.TrimStart('-').All(char.IsAsciiDigit) ? last : "";
}
