using System.Buffers;
using EdgeNode.Codec;

namespace EdgeNode.Benchmarks.Codec;

/// <summary>Writes and reads the integers that the peers get, through the public API for plain numbers, header and channel names included.</summary>
internal sealed class Numbers
{
    private readonly ArrayBufferWriter<byte> output = new();
    private readonly TelemetryWriter writer;
    private readonly DataSet set;
    private readonly long[] columns;
    private readonly long[] timesRead;
    private readonly long[] columnsRead;
    private readonly byte[] scalesRead;

    public Numbers(DataSet set, Layout layout)
    {
        this.set = set;
        writer = new TelemetryWriter(output, layout, set.Unit);
        columns = [.. set.Columns.Skip(1).SelectMany(column => column)];
        (timesRead, columnsRead, scalesRead) = (new long[set.Rows], new long[columns.Length], new byte[columns.Length]);
    }

    /// <summary>One call for each row.</summary>
    public ReadOnlyMemory<byte> WriteRows()
    {
        Begin();
        WriteRows(writer, set.Times, set.Integers, set.Channels.Length);
        writer.Complete();
        return output.WrittenMemory;
    }

    public ReadOnlyMemory<byte> WriteColumns()
    {
        Begin();
        writer.WriteColumns(set.Times, columns);
        writer.Complete();
        return output.WrittenMemory;
    }

    public void ReadColumns(byte[] bytes) => new TelemetryReader(bytes).ReadColumns(timesRead, columnsRead, scalesRead);

    /// <summary>Checks that both ways of writing give these bytes, and that the columns come back from them.</summary>
    public void Check(byte[] bytes)
    {
        ReadColumns(bytes);
        Races.Require(WriteRows().Span.SequenceEqual(bytes) && WriteColumns().Span.SequenceEqual(bytes), set.Name);
        Races.Require(timesRead.SequenceEqual(set.Times) && columnsRead.SequenceEqual(columns), set.Name);
    }

    private static void WriteRows(TelemetryWriter writer, long[] times, long[] integers, int width)
    {
        for (int row = 0; row < times.Length; row++)
        {
            writer.WriteNumbers(times[row], integers.AsSpan(row * width, width));
        }
    }

    private void Begin()
    {
        output.ResetWrittenCount();
        writer.Reset(output, set.Unit);
        for (int i = 0; i < set.Channels.Length; i++)
        {
            writer.AddChannel(set.Channels[i], set.Scaled[i].Scale);
        }
    }
}
