using EdgeNode.Codec;

namespace EdgeNode.Formats.Csv;

/// <summary>The channels of a file. In long format each entity gets its own, as it is met.</summary>
internal sealed class Entities(ColumnContext context, ColumnRoles roles)
{
    private readonly Dictionary<string, Series> known = [];
    private readonly int[] keyColumns = roles.Unit < 0 ? roles.Entities : [.. roles.Entities, roles.Unit];
    private readonly char[] key = new char[(roles.Entities.Length + 1) * (CsvLimits.MaxCellBytes + 1)];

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
        string unit = roles.Unit < 0 ? entity.Unit : records.Text(roles.Unit);
        if (names.Length > 0 && entity.Name.Length == 0)
        {
            throw new FormatException($"Line {records.Line} does not say whose reading it is: {context.Table.Describe(roles.Entities[0])} is empty.");
        }

        var series = new Series(known.Count, Channels.Count, new ColumnReader[roles.Values.Count]);
        for (int i = 0; i < roles.Values.Count; i++)
        {
            (int column, Channel channel) = roles.Values[i];
            if (names.Length > 0)
            {
                channel = roles.Values.Count == 1 && context.Table.Header is null || ColumnRoles.IsPlainValue(context.Table.Headings[column])
                    ? new Channel(entity.Name, unit.Length > 0 ? unit : channel.Unit)
                    : new Channel($"{entity.Name}.{channel.Name}", channel.Unit.Length > 0 || roles.Values.Count > 1 ? channel.Unit : unit);
                channel = Unused(channel);
            }

            string[] firstCells = [.. firstRows.Where(row => row.Kind(column) != CellKind.Empty).Select(row => row[column])];
            series.Readers[i] = new ColumnReader(context, column, channel, firstCells);
            Admit(series.Readers[i].Channel, records.Line);
        }

        return series;
    }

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

/// <summary>The rows of one entity, or all rows of a file that has none.</summary>
internal sealed record Series(int Number, int FirstChannel, ColumnReader[] Readers);
