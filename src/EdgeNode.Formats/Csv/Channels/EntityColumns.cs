namespace EdgeNode.Formats.Csv;

/// <summary>Finds the columns that say whose reading a row is, so that two meters or two quantities never share a channel.</summary>
internal sealed class EntityColumns(CsvFile file, CsvTable table, RowTimes times, IReadOnlyList<int> rest, IReadOnlyCollection<int> unitColumns)
{
    private const int MaxColumns = 4;

    /// <summary>Beside a column called "value", these name its channel even in a file that has only one entity.</summary>
    private static readonly string[] NamingKeys =
    [
        "entityid", "entity", "sensor", "sensorid", "sensorname", "name", "channel", "variable", "metric", "parameter", "key", "tag", "field", "topic",
        "device", "deviceid", "devicename", "series", "id", "measurement", "quantity", "statisticid", "station", "stationid", "location", "room", "probe",
    ];

    private static readonly string[] QuantityWords =
        ["temp", "humid", "batt", "volt", "current", "power", "energy", "press", "electric", "gas", "water", "co2", "pm", "level", "flow", "wind", "rain", "feucht"];

    private readonly int numberColumns = rest.Count(column => table.Kind(column) == CellKind.Number && !table.Headings[column].NamesIdentifier);

    public int[] Find(Notices notices)
    {
        List<int> chosen = Named();
        List<int> candidates = [.. rest.Except(chosen).Where(MayNameEntities)];
        while (candidates.Count > 0 && chosen.Count < MaxColumns && chosen.Count + 1 < rest.Count)
        {
            List<Changes> varying = Survey(chosen, candidates).FindAll(changes => changes.Count > 0);
            if (varying.Where(PartsSeries).OrderByDescending(Rank).FirstOrDefault() is not { } best)
            {
                if (varying.Find(changes => table.Headings[changes.Column].NamesIdentifier || NamingKeys.Contains(table.Headings[changes.Column].Key)) is { } doubtful)
                {
                    notices.Add($"If {table.Describe(doubtful.Column)} says whose reading a row is, --entity-column gives each its own channels.");
                }

                break;
            }

            chosen.Add(best.Column);
            candidates = [.. varying.Select(changes => changes.Column).Where(column => column != best.Column)];
        }

        return [.. chosen];
    }

    /// <summary>The columns whose heading says so, if the file has one value to a row or their series overlap.</summary>
    private List<int> Named()
    {
        List<int> named = [.. rest.Where(column => IsFull(column) && table.Kind(column) == CellKind.Text && NamingKeys.Contains(table.Headings[column].Key) && !IsRowKey(column))];
        bool hasOneValue = rest.Any(column => ColumnRoles.IsCalledValue(table.Headings[column])) && rest.Count(column => table.Kind(column) == CellKind.Number) <= 1;
        return named.Count > 0 && named.Count < rest.Count && (hasOneValue || Survey([], named).Exists(changes => changes.Overlap)) ? named : [];
    }

    private bool IsFull(int column) => table.Cells(column).Count() == table.Rows.Count && !ColumnRoles.IsCalledValue(table.Headings[column]);

    private bool IsRowKey(int column) => table.Headings[column].Key is "id" or "entryid" or "rowid" or "recordid" or "uuid" && table.Rows.Count > 2 && table.Cells(column).Distinct().Count() == table.Rows.Count;

    private bool MayNameEntities(int column) => IsFull(column) && !IsRowKey(column) && (table.Kind(column) == CellKind.Text
        || (table.Kind(column) == CellKind.Number && table.Cells(column).All(cell => cell.All(char.IsAsciiDigit))
            && (table.Headings[column].NamesIdentifier || NamingKeys.Contains(table.Headings[column].Key) || column < times.Columns.First
                || table.Cells(column).Distinct().Count() * 3 <= table.Rows.Count && table.Rows.Count < CsvLimits.SampleRows / 2)));

    private bool PartsSeries(Changes changes)
    {
        Heading heading = table.Headings[changes.Column];
        bool isText = table.Kind(changes.Column) == CellKind.Text;
        bool isNamed = heading.NamesIdentifier || NamingKeys.Contains(heading.Key);
        string[] labels = [.. table.Cells(changes.Column).Distinct()];
        bool repeats = labels.Length < table.Rows.Count;
        bool namesQuantities = numberColumns == 1 && labels.Count(label => QuantityWords.Any(word => label.Contains(word, StringComparison.OrdinalIgnoreCase))) > 1
            && labels.All(label => label.Length <= 40) && heading.Key is not ("event" or "alarm" or "status" or "note" or "notes" or "comment" or "message");

        // A state may change just as a row is repeated or the clock is set. An entity accounts for most such rows.
        bool overlaps = changes.Overlap && (isNamed || (isText && rest.Count == 2)
            || (repeats && changes.Overlaps > changes.OverlapsWithin && (changes.Restarts > 0 || changes.Overlaps * 4 >= changes.Rows)));
        bool takesTurns = repeats && changes.Count * 4 >= changes.Rows && changes.Count >= labels.Length && (isText || labels.Length * 2 <= table.Rows.Count);
        return overlaps || (isNamed && takesTurns) || (isText && (namesQuantities || changes.UnitChanges > 0));
    }

    private long Rank(Changes changes) =>
        (4 * (changes.Overlaps + changes.UnitChanges)) + (table.Kind(changes.Column) == CellKind.Text ? 2 : 0) + (table.Headings[changes.Column].NamesIdentifier ? 1 : 0);

    /// <summary>Follows the candidates through the whole file, within each series that the chosen columns make: a second meter may begin far down.</summary>
    private List<Changes> Survey(List<int> chosen, List<int> candidates)
    {
        List<Changes> all = candidates.ConvertAll(column => new Changes(column));
        Dictionary<int, LastRow> series = [];
        var records = new CsvRecords(file, table.Delimiter);
        while (series.Count <= Codec.Channel.MaxCount && records.Read())
        {
            if (records.Line < table.FirstLine || !times.TryReadForOrder(records, out long nanos))
            {
                continue;
            }

            int key = Hash(records, chosen);
            bool isNew = !series.TryGetValue(key, out LastRow? last);
            last = isNew ? series[key] = new LastRow(new int[all.Count]) { FirstNanos = nanos } : last!;
            int units = unitColumns.Any(column => records[column].IsEmpty) ? last.Units : Hash(records, unitColumns);
            bool overlaps = nanos == last.Nanos || nanos < last.Nanos != times.NewestFirst;
            bool restarts = overlaps && Math.Abs((double)nanos - last.Nanos) * 2 > Math.Abs((double)last.Nanos - last.FirstNanos);
            for (int i = 0; i < all.Count; i++)
            {
                var cell = default(HashCode);
                cell.AddBytes(CellText.Trim(records[all[i].Column]));
                if (!isNew)
                {
                    all[i].Add(changed: cell.ToHashCode() != last.Cells[i], overlaps, restarts, unitChanged: last.Units != 0 && units != last.Units);
                }

                last.Cells[i] = cell.ToHashCode();
            }

            last.Nanos = nanos;
            last.Units = units;
        }

        return all;
    }

    private static int Hash(CsvRecords records, IReadOnlyCollection<int> columns)
    {
        var hash = default(HashCode);
        foreach (int column in columns.Count > 0 ? columns : [])
        {
            hash.AddBytes(CellText.Trim(records[column]));
            hash.Add(column);
        }

        return hash.ToHashCode();
    }

    private sealed record LastRow(int[] Cells)
    {
        public long FirstNanos { get; init; }

        public long Nanos { get; set; }

        public int Units { get; set; }
    }

    /// <summary>What happens from one row to the next where a column's cell changes.</summary>
    private sealed class Changes(int column)
    {
        public int Column => column;

        public long Rows { get; private set; }

        public long Count { get; private set; }

        /// <summary>Changes at which the time stands still or steps back.</summary>
        public long Overlaps { get; private set; }

        /// <summary>Those at which it goes back over more than half of the rows so far.</summary>
        public long Restarts { get; private set; }

        /// <summary>Rows at which the time stands still or steps back although the cell stays.</summary>
        public long OverlapsWithin { get; private set; }

        public long UnitChanges { get; private set; }

        public bool Overlap => Overlaps > 0 && Overlaps * 3 >= Count;

        public void Add(bool changed, bool overlaps, bool restarts, bool unitChanged)
        {
            Rows++;
            Count += changed ? 1 : 0;
            Overlaps += changed && overlaps ? 1 : 0;
            Restarts += changed && restarts ? 1 : 0;
            OverlapsWithin += !changed && overlaps ? 1 : 0;
            UnitChanges += changed && unitChanged ? 1 : 0;
        }
    }
}
