using EdgeNode.Codec;

namespace EdgeNode.Formats.Csv;

/// <summary>What the columns beside the time are for.</summary>
/// <param name="Values">The columns that hold readings, each with its channel.</param>
/// <param name="Entities">In long format, the columns that say whose reading a row is.</param>
/// <param name="UnitColumns">For a column of values, the column that holds its unit.</param>
internal sealed record ColumnRoles(IReadOnlyList<(int Column, Channel Channel)> Values, int[] Entities, Dictionary<int, int> UnitColumns)
{
    private static readonly string[] RowNumberNames = ["no", "nr", "n", "num", "number", "row", "rowid", "index", "idx", "id", "record", "sample", "line", "unnamed0", "sn"];
    private static readonly string[] ValueNames = ["value", "state", "reading", "val", "wert", "messwert", "valeur", "valor"];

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

        RefuseShiftedHeadings(table, rest);
        rest.RemoveAll(column => table.Headings[column].Text.Length == 0 && table.Kind(column) == CellKind.Empty && (table.Header is not null || column == 0)
            && IsEmptyThroughout(file, table, column));
        int[]? given = options.EntityColumn is "none" ? [] : options.EntityColumn is { } names ? table.Named(names, "--entity-column") : null;
        rest.RemoveAll(column => given?.Contains(column) == true);
        Dictionary<int, int> units = given is [] ? [] : FindUnits(table, rest);
        rest.RemoveAll(units.ContainsValue);
        int[] entities = given ?? new EntityColumns(file, table, times, rest, units.Values).Find(notices);
        rest.RemoveAll(column => entities.Contains(column) || (entities.Length > 0 && table.Kind(column) == CellKind.DateAndClock));
        if (rest.Count == 0)
        {
            throw new FormatException($"Line {table.Rows[0].Line}: the file has times and nothing beside them. If its columns were not parted, give --delimiter.");
        }

        return new ColumnRoles(NameChannels(table, rest), entities, units);
    }

    /// <summary>Whether any row may bring a new channel.</summary>
    public bool IsLong => Entities.Length > 0 || UnitColumns.Count > 0;

    public static bool IsCalledValue(Heading heading) => ValueNames.Contains(heading.Key);

    /// <summary>Whether a column is called just "value" or the like, so that its entity alone names the channel.</summary>
    public static bool IsPlainValue(Heading heading) => IsCalledValue(heading) || heading.Key.Length == 0;

    private static bool IsRowNumber(CsvTable table, int column, int timeColumn)
    {
        Heading heading = table.Headings[column];
        IEnumerable<double> numbers = table.Rows.Select(row => NumberText.ToDouble(row[column]));
        bool AreWhole() => numbers.All(double.IsInteger);
        bool StepBy(int step) => numbers.Zip(numbers.Skip(1)).All(pair => pair.Second - pair.First == step);
        bool Count() => AreWhole() && (StepBy(1) || StepBy(-1));

        if (heading.Text == "#")
        {
            return AreWhole();
        }

        if (heading.Text == "" && table.Header is not null)
        {
            return column == 0 && timeColumn != 0 && AreWhole();
        }

        if (RowNumberNames.Contains(heading.Key))
        {
            return table.Headings[0].Text != "time" && Count();
        }

        int leastRows = table.Header is null && timeColumn == 1 ? 3 : 10;
        return column == 0 && table.Headings.Count > 2 && table.Rows.Count >= leastRows && numbers.First() is 0 or 1 && Count();
    }

    /// <summary>For each column of values that has one, the column that holds its unit.</summary>
    private static Dictionary<int, int> FindUnits(CsvTable table, List<int> rest)
    {
        Dictionary<int, int> units = [];
        foreach (int column in rest.Where(column => HoldsUnits(table, column)))
        {
            // The value stands before its unit more often than behind it.
            int[] values = [.. rest.Where(other => other != column && !units.ContainsKey(other) && !table.Headings[other].NamesIdentifier
                    && (table.Kind(other) == CellKind.Number || IsCalledValue(table.Headings[other])))
                .OrderBy(other => (IsCalledValue(table.Headings[other]) ? 0 : CsvLimits.MaxColumns) + Math.Abs(other - column + 0.1))];
            if (values is [int value, ..])
            {
                units[value] = column;
            }
        }

        return units;
    }

    // "Unit" may also head the number of a flat or a machine.
    private static bool HoldsUnits(CsvTable table, int column)
    {
        Heading heading = table.Headings[column];
        bool isNamed = heading.Words is [.., "unit" or "units" or "uom" or "einheit"] || heading.Key is "unitofmeasurement" or "unitofmeasure";
        string[] cells = [.. table.Cells(column).Distinct()];
        return isNamed
            ? cells.Length == 0 ? heading.Key == "unitofmeasurement" : cells.Any(Units.IsUnit) && !(cells.Contains("A") && cells.Contains("B"))
                || (table.Kind(column) == CellKind.Text && table.Headings.Any(IsCalledValue) && !cells.Any(cell => cell.Length == 1 || char.IsAsciiDigit(cell[^1])))
            : table.Kind(column) == CellKind.Text && cells.Length > 1 && cells.Any(Units.IsUnmistakable) && cells.All(Units.IsUnit);
    }

    private static bool IsEmptyThroughout(CsvFile file, CsvTable table, int column)
    {
        var records = new CsvRecords(file, table.Delimiter);
        while (records.Read())
        {
            if (records.Line >= table.FirstLine && records.Count > 1 && !CellText.Trim(records[column]).IsEmpty)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Tabs that line columns up on a screen are not one to a cell, and would put values under other headings.</summary>
    private static void RefuseShiftedHeadings(CsvTable table, List<int> rest)
    {
        if (table.Delimiter == '\t' && table.Header is not null && rest.Exists(column => column > 0 && table.Headings[column].Text.Length == 0 && table.Kind(column) == CellKind.Number)
            && rest.Exists(column => table.Headings[column].Text.Length > 0 && table.Rows.All(row => row[column].Length == 0)))
        {
            throw new FormatException($"Line {table.Header.Line}: some headings have no values and some values no heading. If tabs only line the columns up, give --delimiter space.");
        }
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
