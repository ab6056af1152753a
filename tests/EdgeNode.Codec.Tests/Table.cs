using System.Buffers;

namespace EdgeNode.Codec.Tests;

internal sealed record Row(long Time, Value[] Values);

/// <summary>Rows in memory. A channel is added just before the first row that is long enough to have it.</summary>
internal sealed record Table(TimeUnit Unit, IReadOnlyList<Row> Rows)
{
    public static Table OfColumn(IEnumerable<Value> values) => new(TimeUnit.Seconds, [.. values.Select((value, i) => new Row(i * 60, [value]))]);

    public static (List<Row> Rows, bool IsComplete) Decode(ReadOnlyMemory<byte> bytes)
    {
        var reader = new TelemetryReader(bytes);
        List<Row> rows = [];
        while (reader.Read())
        {
            rows.Add(new Row(reader.Time, reader.Values.ToArray()));
        }

        return (rows, reader.IsComplete);
    }

    public byte[] Encode(Layout layout)
    {
        var output = new ArrayBufferWriter<byte>();
        WriteTo(new TelemetryWriter(output, layout, Unit));
        return output.WrittenSpan.ToArray();
    }

    public void WriteTo(TelemetryWriter writer, Action<int>? afterRow = null)
    {
        for (int i = 0; i < Rows.Count; i++)
        {
            while (writer.Channels.Count < Rows[i].Values.Length)
            {
                writer.AddChannel(new Channel($"c{writer.Channels.Count}"));
            }

            writer.WriteRow(Rows[i].Time, Rows[i].Values);
            afterRow?.Invoke(i);
        }

        writer.Complete();
    }

    /// <summary>Checks that some rows are the first of this table, where absent values at a row's end count as missing.</summary>
    public void AssertStartsWith(List<Row> decoded)
    {
        Assert.InRange(decoded.Count, 0, Rows.Count);
        for (int i = 0; i < decoded.Count; i++)
        {
            if (Rows[i].Time != decoded[i].Time || !Trim(Rows[i]).SequenceEqual(Trim(decoded[i])))
            {
                Assert.Fail($"Row {i} was {Describe(Rows[i])} and came back as {Describe(decoded[i])}.");
            }
        }
    }

    public void AssertEncodedIn(ReadOnlyMemory<byte> bytes)
    {
        (List<Row> rows, bool isComplete) = Decode(bytes);
        AssertStartsWith(rows);
        Assert.Equal((Rows.Count, true), (rows.Count, isComplete));
    }

    private static ReadOnlySpan<Value> Trim(Row row) => row.Values.AsSpan().TrimEnd(Value.Missing);

    private static string Describe(Row row) => $"{row.Time}: {string.Join('|', row.Values)}";
}
