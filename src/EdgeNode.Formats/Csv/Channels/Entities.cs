using EdgeNode.Codec;

namespace EdgeNode.Formats.Csv;

/// <summary>The channels of a file. In long format each entity gets its own, as it is met, and so does each unit.</summary>
internal sealed class Entities(ColumnContext context, ColumnRoles roles)
{
    private const int MaxSeries = 4 * Channel.MaxCount;

    private readonly Dictionary<string, Series> known = [];
    private readonly Dictionary<string, List<Series>> byEntity = [];
    private readonly int[] keyColumns = [.. roles.Entities, .. roles.UnitColumns.Values];
    private readonly char[] key = new char[(roles.Entities.Length + roles.UnitColumns.Count) * (CsvLimits.MaxCellBytes + 1)];

    public List<Channel> Channels { get; } = [];

    /// <summary>The series to which the current row belongs.</summary>
    public Series Of(CsvRecords records)
    {
        int length = 0;
        foreach (int column in keyColumns)
        {
            length += context.File.Decode(CellText.Trim(records[column]), key.AsSpan(length), records.Line);
            key[length++] = '\n';
        }

        if (!known.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(key.AsSpan(0, length), out Series? series))
        {
            known[new string(key, 0, length)] = series = Add(records);
        }

        return series;
    }

    private Series Add(CsvRecords records)
    {
        string[] names = Array.ConvertAll(roles.Entities, records.Text);
        SampleRow[] firstRows = [.. context.Table.Rows.Where(row => roles.Entities.Select(column => row[column]).SequenceEqual(names))];
        var entity = Heading.Parse(string.Join('.', names.Where(name => name.Length > 0)));
        if (names.Length > 0 && entity.Name.Length == 0)
        {
            throw new FormatException($"Line {records.Line} does not say whose reading it is: {context.Table.Describe(roles.Entities[0])} is empty.");
        }

        if (known.Count == MaxSeries)
        {
            throw new FormatException($"Line {records.Line}: the file has more than the limit of {MaxSeries} pairs of entity and unit. Give --entity-column none.");
        }

        string entityKey = string.Join('\n', names);
        List<Series> siblings = byEntity.GetValueOrDefault(entityKey) ?? (byEntity[entityKey] = []);
        var series = new Series(siblings is [Series first, ..] ? first.Entity : byEntity.Count - 1, new int[roles.Values.Count], new ColumnReader[roles.Values.Count]);
        for (int i = 0; i < roles.Values.Count; i++)
        {
            (int column, Channel channel) = roles.Values[i];
            bool hasUnitColumn = roles.UnitColumns.TryGetValue(column, out int unitColumn);
            string unit = hasUnitColumn ? UnitOf(records.Text(unitColumn)) : "";

            // A row that states no unit, as for a missing value, stays in its entity's channel.
            if (siblings.Find(other => unit.Length == 0 || other.Readers[i].Channel.Unit == unit) is { } sibling)
            {
                (series.Channels[i], series.Readers[i]) = (sibling.Channels[i], sibling.Readers[i]);
                continue;
            }

            unit = unit.Length > 0 || !hasUnitColumn ? unit : firstRows.Select(row => UnitOf(row[unitColumn])).FirstOrDefault(stated => stated.Length > 0, "");
            channel = names.Length > 0 ? OfEntity(entity, column, channel) : channel;
            channel = Unused(unit.Length > 0 ? channel with { Unit = unit } : channel);
            string[] firstCells = [.. firstRows.Where(row => row.Kind(column) != CellKind.Empty).Select(row => row[column])];
            (series.Channels[i], series.Readers[i]) = (Channels.Count, new ColumnReader(context, column, channel, firstCells));
            Admit(series.Readers[i].Channel, records.Line);
        }

        siblings.Add(series);
        return series;
    }

    private static string UnitOf(string cell) => CellText.MeansMissing(cell, amongTexts: true) ? "" : cell;

    private Channel OfEntity(Heading entity, int column, Channel channel) =>
        (roles.Values.Count == 1 && context.Table.Header is null) || (ColumnRoles.IsPlainValue(context.Table.Headings[column]) && context.Table.Header is not null)
            ? new Channel(entity.Name, entity.Unit.Length > 0 ? entity.Unit : channel.Unit)
            : new Channel($"{entity.Name}.{channel.Name}", channel.Unit.Length > 0 || roles.Values.Count > 1 ? channel.Unit : entity.Unit);

    private Channel Unused(Channel wanted)
    {
        Channel channel = wanted;
        for (int copy = 1; Channels.Exists(other => other.Name == channel.Name); copy++)
        {
            channel = wanted with { Name = copy == 1 && wanted.Unit.Length > 0 ? $"{wanted.Name} ({wanted.Unit})" : $"{wanted.Name} {copy + 1}" };
        }

        return channel;
    }

    private void Admit(Channel channel, long line)
    {
        if (!channel.IsValid)
        {
            throw new FormatException($"Line {(roles.Entities.Length > 0 ? line : context.Table.Header?.Line)}: {Notices.Quote(channel.Name)} is beyond the limit "
                + $"of {Channel.MaxNameBytes} bytes for a name and {Channel.MaxUnitBytes} for a unit. Shorten it.");
        }

        if (Channels.Count == Channel.MaxCount)
        {
            throw new FormatException($"Line {line}: the file's entities make more than the limit of {Channel.MaxCount} channels. "
                + "Split the file, or give --entity-column none to keep its rows as they are.");
        }

        Channels.Add(channel);
    }
}

/// <summary>The rows of one entity in the same units, or all rows of a file that has no entities.</summary>
/// <param name="Entity">The entity's number, from 0.</param>
/// <param name="Channels">For each column of values, its channel's place.</param>
/// <param name="Readers">For each column of values, its reader.</param>
internal sealed record Series(int Entity, int[] Channels, ColumnReader[] Readers);
