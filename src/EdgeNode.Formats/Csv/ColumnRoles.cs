using EdgeNode.Codec;

namespace EdgeNode.Formats.Csv;

/// <summary>What the columns beside the time are for.</summary>
/// <param name="Values">The columns that hold readings, each with its channel.</param>
/// <param name="Entities">In long format, the columns that say whose reading a row is.</param>
/// <param name="Unit">In long format, the column of units, or -1.</param>
internal sealed record ColumnRoles(IReadOnlyList<(int Column, Channel Channel)> Values, int[] Entities, int Unit)
{
    private static readonly string[] RowNumberNames = ["no", "nr", "n", "num", "number", "row", "rowid", "index", "idx", "id", "record", "sample", "line", "unnamed0", "sn"];
    private static readonly string[] ValueNames = ["value", "state", "reading", "val", "wert", "messwert", "valeur", "valor"];
    private static readonly string[] EntityNames =
    [
        "entityid", "entity", "sensor", "sensorid", "sensorname", "name", "channel", "variable", "metric", "parameter", "key", "tag", "field", "topic",
        "device", "deviceid", "devicename", "series", "id", "measurement", "quantity", "statisticid", "station", "stationid", "location", "room", "probe",
    ];

    public static ColumnRoles Find(CsvFile file, CsvTable table, RowTimes times, CsvOptions options, Notices notices)
    {
        List<int> rest = [.. table.Columns.Except(times.Columns.All)];
        foreach (int column in rest.Where(column => IsRowNumber(table, column, times.Columns.First)).Take(rest.Count > 1 ? 1 : 0).ToArray())
        {
            rest.Remove(column);
            notices.Add($"Left out {table.Describe(column)}, which numbers the rows.");
        }

        // InfluxDB's export numbers its own results and tables.
        if (table.Headings.Any(heading => heading.Text == "_value"))
        {
            rest.RemoveAll(column => table.Headings[column].Text is "" or "result" or "table");
        }

        int[] entities = options.EntityColumn is "none" ? []
            : options.EntityColumn is { } names ? table.Named(names, "--entity-column")
            : FindEntities(file, table, times, rest, notices);
        rest.RemoveAll(entities.Contains);
        int unit = entities.Length == 0 || rest.Count < 2 ? -1
            : rest.FirstOrDefault(column => table.Headings[column].Key is "unit" or "units" or "unitofmeasurement" or "einheit", -1);
        rest.RemoveAll(column => column == unit || (entities.Length > 0 && table.Kind(column) == CellKind.DateAndClock));
        if (rest.Count == 0)
        {
            throw new FormatException($"Line {table.Rows[0].Line}: the file has times and nothing beside them. If its columns were not parted, give --delimiter.");
        }

        return new ColumnRoles(NameChannels(table, rest), entities, unit);
    }

    /// <summary>Whether a column is called just "value" or the like, so that its entity alone names the channel.</summary>
    public static bool IsPlainValue(Heading heading) => ValueNames.Contains(heading.Key) || heading.Key.Length == 0;

    private static bool IsRowNumber(CsvTable table, int column, int timeColumn)
    {
        double[] numbers = [.. table.Rows.Select(row => CountedTimes.Size(row[column]))];
        double[] steps = [.. numbers.Zip(numbers.Skip(1), (before, after) => after - before)];
        bool counts = numbers.All(double.IsInteger) && (steps.All(step => step == 1) || steps.All(step => step == -1));
        Heading heading = table.Headings[column];
        return heading.Text == "#" ? numbers.All(double.IsInteger)
            : heading.Text == "" && table.Header is not null ? numbers.All(double.IsInteger) && column == 0 && timeColumn != 0
            : RowNumberNames.Contains(heading.Key) ? counts && table.Headings[0].Text != "time"
            : counts && column == 0 && numbers is [0 or 1, ..] && numbers.Length >= 10 && table.Headings.Count > 2;
    }

    private static int[] FindEntities(CsvFile file, CsvTable table, RowTimes times, List<int> rest, Notices notices)
    {
        int[] full = [.. rest.Where(column => table.Cells(column).Count() == table.Rows.Count && !ValueNames.Contains(table.Headings[column].Key))];
        int[] named = [.. full.Where(column => table.Kind(column) is CellKind.Text or CellKind.Number && EntityNames.Contains(table.Headings[column].Key))];
        int[] texts = [.. named.Where(column => table.Kind(column) == CellKind.Text)];
        bool hasPlainValue = rest.Any(column => ValueNames.Contains(table.Headings[column].Key));
        if (hasPlainValue && texts.Length > 0 && rest.Count(column => table.Kind(column) == CellKind.Number) <= 1)
        {
            return texts;
        }

        // Otherwise a column names entities only if their series overlap in time.
        int[] unnamed = [.. full.Where(column => table.Kind(column) == CellKind.Text && rest.Count == 2)];
        int[] candidates = texts.Length > 0 ? texts : named.Length > 0 ? [.. named.Where(column => table.Cells(column).Distinct().Count() < table.Rows.Count)] : unnamed;
        if (candidates.Length == 0 || candidates.Length == rest.Count)
        {
            return [];
        }

        if (SeriesOverlap(file, table, times, candidates))
        {
            return candidates;
        }

        if (named.Length > 0 && table.Cells(candidates[0]).Distinct().Skip(1).Any())
        {
            notices.Add($"If {table.Describe(candidates[0])} says whose reading a row is, --entity-column gives each its own channels.");
        }

        return [];
    }

    /// <summary>Whether the time mostly stands still or steps back where the entity changes.</summary>
    private static bool SeriesOverlap(CsvFile file, CsvTable table, RowTimes times, int[] columns)
    {
        const int EnoughChanges = 200;
        var records = new CsvRecords(file, table.Delimiter);
        (int Entity, long Nanos)? previous = null;
        int changes = 0;
        int overlaps = 0;
        while (changes < EnoughChanges && records.Read())
        {
            if (records.Line >= table.FirstLine && times.TryRead(records, out long nanos))
            {
                var entity = default(HashCode);
                foreach (int column in columns)
                {
                    entity.AddBytes(records[column]);
                }

                int hash = entity.ToHashCode();
                if (previous is { } before && before.Entity != hash)
                {
                    changes++;
                    overlaps += nanos == before.Nanos || nanos < before.Nanos != times.NewestFirst ? 1 : 0;
                }

                previous = (hash, nanos);
            }
        }

        return overlaps > 0 && overlaps * 3 >= changes;
    }

    private static List<(int, Channel)> NameChannels(CsvTable table, List<int> columns)
    {
        if (columns.Count > Channel.MaxCount)
        {
            throw new FormatException($"Line {table.Rows[0].Line} has {columns.Count} channels, more than the limit of {Channel.MaxCount}. Split the file.");
        }

        var uses = columns.CountBy(column => table.Headings[column].Name).ToDictionary();
        HashSet<string> taken = [];
        List<(int, Channel)> channels = [];
        foreach (int column in columns)
        {
            Heading heading = table.Headings[column];
            string stem = heading.Name.Length == 0 ? $"column {column + 1}" : uses[heading.Name] > 1 ? heading.Text : heading.Name;
            string name = stem;
            for (int copy = 2; !taken.Add(name); copy++)
            {
                name = $"{stem} {copy}";
            }

            channels.Add((column, new Channel(name, heading.Unit)));
        }

        return channels;
    }
}
