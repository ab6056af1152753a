using EdgeNode.Codec;

namespace EdgeNode.Formats.Export;

internal enum ExportFormat
{
    Csv,
    Jsonl,
    Senml,
    Influx,
}

/// <summary>Writes readings as text, in one of the formats of <c>export</c>.</summary>
internal abstract class RowWriter(TextWriter output)
{
    private readonly char[] digits = new char[Value.MaxChars];

    protected TextWriter Output => output;

    /// <summary>The columns in which the row may have values, in order. A stream can have far more columns than any of its rows.</summary>
    protected List<int> Filled { get; } = [];

    /// <summary>Writes the rows between two times, both included, in the order of recording, and returns how many they were.</summary>
    /// <param name="format">How to write them.</param>
    /// <param name="stream">The stream's name.</param>
    /// <param name="batches">The rows. They are read twice, first to learn the channels, so that damage shows before anything is written.</param>
    /// <param name="fromNanos">The earliest time.</param>
    /// <param name="toNanos">The latest time.</param>
    /// <param name="output">Where the text goes.</param>
    /// <param name="cancel">Ends the writing between two batches.</param>
    public static long Export(
        ExportFormat format, string stream, IEnumerable<TelemetryReader> batches, long fromNanos, long toNanos, TextWriter output, CancellationToken cancel)
    {
        var columns = new Columns();
        List<int> places = [];
        long earliest = long.MaxValue;
        long Walk(Action<TelemetryReader> use)
        {
            long count = 0;
            foreach (TelemetryReader rows in batches)
            {
                cancel.ThrowIfCancellationRequested();
                places.Clear();
                while (rows.Read())
                {
                    if (rows.TimeNanos >= fromNanos && rows.TimeNanos <= toNanos)
                    {
                        columns.Place(rows.Channels, places);
                        use(rows);
                        count++;
                    }
                }
            }

            return count;
        }

        Walk(rows => earliest = Math.Min(earliest, rows.TimeNanos));
        RowWriter writer = format switch
        {
            ExportFormat.Csv => new CsvWriter(output, columns),
            ExportFormat.Jsonl => new JsonLinesWriter(output, columns),
            ExportFormat.Senml => new SenMLWriter(output, columns, stream, earliest),
            _ => new InfluxWriter(output, columns, stream),
        };
        var row = new Value[columns.All.Count];
        long written = Walk(rows =>
        {
            writer.Filled.ForEach(column => row[column] = default);
            writer.Filled.Clear();
            ReadOnlySpan<Value> values = rows.Values;
            for (int i = 0; i < values.Length; i++)
            {
                row[places[i]] = values[i];
                writer.Filled.Add(places[i]);
            }

            writer.Filled.Sort();
            writer.Write(rows.TimeNanos, row);
        });
        writer.Complete();
        output.Flush();
        return written;
    }

    protected abstract void Write(long timeNanos, ReadOnlySpan<Value> values);

    protected virtual void Complete()
    {
    }

    /// <summary>Writes a number or a boolean, which all the formats spell alike.</summary>
    protected void WritePlain(in Value value)
    {
        value.TryFormat(digits, out int length);
        output.Write(digits, 0, length);
    }
}
