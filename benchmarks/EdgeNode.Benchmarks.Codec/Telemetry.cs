using System.Buffers;
using EdgeNode.Codec;

namespace EdgeNode.Benchmarks.Codec;

/// <summary>Writes a data set through the public API, one call for each row, header and channel names included.</summary>
internal sealed class Telemetry
{
    private readonly ArrayBufferWriter<byte> output = new();
    private readonly TelemetryWriter writer;
    private readonly DataSet set;
    private readonly Channel[] channels;
    private readonly Value[] values;

    public Telemetry(DataSet set, Layout layout, Channel[] channels, Value[] values) =>
        (this.set, this.channels, this.values, writer) = (set, channels, values, new TelemetryWriter(output, layout, set.Unit));

    public static long Read(ReadOnlyMemory<byte> bytes)
    {
        var reader = new TelemetryReader(bytes);
        long sum = 0;
        while (reader.Read())
        {
            sum += reader.Time + reader.Values[^1].Mantissa;
        }

        return sum;
    }

    public ReadOnlyMemory<byte> Write()
    {
        output.ResetWrittenCount();
        writer.Reset(output, set.Unit);
        foreach (Channel channel in channels)
        {
            writer.AddChannel(channel);
        }

        WriteRows(writer, set.Times, values, channels.Length);
        writer.Complete();
        return output.WrittenMemory;
    }

    /// <summary>Writes, and checks that everything comes back.</summary>
    public byte[] WriteChecked()
    {
        byte[] bytes = Write().ToArray();
        var reader = new TelemetryReader(bytes);
        for (int row = 0; row < set.Rows; row++)
        {
            Races.Require(reader.Read() && reader.Time == set.Times[row] && reader.Values.SequenceEqual(values.AsSpan(row * channels.Length, channels.Length)), set.Name);
        }

        return bytes;
    }

    private static void WriteRows(TelemetryWriter writer, long[] times, Value[] values, int width)
    {
        for (int row = 0; row < times.Length; row++)
        {
            writer.WriteRow(times[row], values.AsSpan(row * width, width));
        }
    }
}
