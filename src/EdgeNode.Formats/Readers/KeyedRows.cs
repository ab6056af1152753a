using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Formats.Csv;

namespace EdgeNode.Formats.Readers;

/// <summary>A row whose cells each name their column.</summary>
internal sealed record KeyedRow(long Line, List<KeyValuePair<string, string>> Cells)
{
    public static KeyedRow From(long line, string time, IEnumerable<Field> fields)
    {
        List<KeyValuePair<string, string>> cells = [new("time", time)];
        foreach ((Channel channel, Value value) in fields)
        {
            string label = channel.Heading;
            cells.Add(new(label == "time" ? "time 2" : label, value.Kind switch
            {
                ValueKind.Failed => CellText.FailedRead,
                ValueKind.Text => CellText.Escape(value.Text!),
                _ => ScratchTable.Number(value.ToString()),
            }));
        }

        return new KeyedRow(line, cells);
    }
}

/// <summary>Makes a table of rows that name their cells. Any row may bring a new column, so the rows are read twice.</summary>
internal static class KeyedRows
{
    /// <param name="rows">The rows.</param>
    /// <param name="kind">What the file is, in a few words.</param>
    /// <param name="source">The file.</param>
    /// <param name="prefixEnd">A sign up to which all names may be alike. That part names the stream, and is left out.</param>
    public static CsvFile ToTable(IEnumerable<KeyedRow> rows, string kind, CsvFile source, char? prefixEnd = null)
    {
        Dictionary<string, int> columns = [];
        foreach (KeyedRow row in rows)
        {
            row.Cells.ForEach(cell => columns.TryAdd(cell.Key, columns.Count));
            if (columns.Count > CsvLimits.MaxColumns)
            {
                throw new FormatException($"Line {row.Line}: the file has more than the limit of {CsvLimits.MaxColumns} different keys. Split the file.");
            }
        }

        using var table = new ScratchTable(firstLine: 0);
        table.Add(0, Header([.. columns.Keys], prefixEnd));
        var cells = new string?[columns.Count];
        foreach (KeyedRow row in rows)
        {
            Array.Clear(cells);
            foreach ((string key, string cell) in row.Cells)
            {
                ref string? place = ref cells[columns[key]];
                place = place is null ? cell : throw new FormatException($"Line {row.Line} has {Notices.Quote(key)} twice. Remove one.");
            }

            table.Add(row.Line, cells);
        }

        return table.Finish(kind, source);
    }

    private static string[] Header(string[] keys, char? prefixEnd)
    {
        string prefix = prefixEnd is { } sign && keys is [_, string first, ..] ? first[..(first.IndexOf(sign) + 1)] : "";
        bool isShared = keys.Skip(1).All(key => key.Length > prefix.Length && key.StartsWith(prefix, StringComparison.Ordinal));
        return isShared ? [.. keys.Take(1), .. keys.Skip(1).Select(key => key[prefix.Length..])] : keys;
    }
}
