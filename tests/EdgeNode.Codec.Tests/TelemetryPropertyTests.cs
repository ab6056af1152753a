using System.Buffers;

namespace EdgeNode.Codec.Tests;

public sealed class TelemetryPropertyTests
{
    public static TheoryData<Layout> Layouts => [Layout.Rows, Layout.Packed];

    [Theory]
    [MemberData(nameof(Layouts))]
    public void Every_table_comes_back_exactly(Layout layout) => Seeds.Check(3000, seed =>
    {
        Table table = Signals.Generate(seed, maxRows: seed % 4 == 0 ? 900 : 140);
        table.AssertEncodedIn(table.Encode(layout));
    });

    [Theory]
    [MemberData(nameof(Layouts))]
    public void A_stream_cut_anywhere_gives_every_row_flushed_before_the_cut(Layout layout) => Seeds.Check(80, seed =>
    {
        Table table = Signals.Generate(seed, maxRows: 90);
        var output = new ArrayBufferWriter<byte>();
        var writer = new TelemetryWriter(output, layout, table.Unit);
        List<(int Bytes, int Rows)> flushes = [(0, 0)];
        table.WriteTo(writer, afterRow: row =>
        {
            if (layout == Layout.Rows || row % 37 == 36 || row == table.Rows.Count - 1)
            {
                writer.Flush();
                flushes.Add((output.WrittenCount, row + 1));
            }
        });

        using var fence = new Fence();
        for (int cut = 0; cut < output.WrittenCount; cut++)
        {
            fence.Holding(output.WrittenSpan[..cut]);
            (List<Row> rows, bool isComplete) = Table.Decode(fence.Memory[^cut..]);
            table.AssertStartsWith(rows);
            Assert.Equal((flushes.Last(flush => flush.Bytes <= cut).Rows, false), (rows.Count, isComplete));
        }
    });

    [Theory]
    [MemberData(nameof(Layouts))]
    public void Damaged_bytes_are_refused_or_give_rows_that_a_writer_takes(Layout layout)
    {
        (int refused, int read) = (0, 0);
        Seeds.Check(400, seed =>
        {
            var random = new Random(seed);
            byte[] original = Signals.Generate(seed, maxRows: 150).Encode(layout);
            for (int attempt = 0; attempt < 25; attempt++)
            {
                byte[] bytes = [.. original];
                int at = random.Next(6, bytes.Length);
                random.NextBytes(bytes.AsSpan(at, attempt % 5 == 0 ? bytes.Length - at : 1));
                try
                {
                    var table = new Table(new TelemetryReader(bytes).Unit, Table.Decode(bytes).Rows);
                    table.AssertEncodedIn(table.Encode(layout));
                    read++;
                }
                catch (InvalidDataException)
                {
                    refused++;
                }
            }
        });

        Assert.True(refused > 500 && read > 500, $"{refused} refused and {read} read: both outcomes must be exercised.");
    }

    [Theory]
    [MemberData(nameof(Layouts))]
    public void Buffers_of_64_bytes_and_1_MB_give_the_same_output(Layout layout) => Seeds.Check(60, seed =>
    {
        Table table = Signals.Generate(seed, maxRows: 900);
        FixedBuffers small = new(64), large = new(1 << 20);
        table.WriteTo(new TelemetryWriter(small, layout, table.Unit));
        table.WriteTo(new TelemetryWriter(large, layout, table.Unit));
        Assert.Equal(large.Written, small.Written);
        table.AssertEncodedIn(small.Written);
    });

    [Theory]
    [MemberData(nameof(Layouts))]
    public void A_writer_that_is_reset_writes_what_a_new_one_would(Layout layout)
    {
        var writer = new TelemetryWriter(new ArrayBufferWriter<byte>(), layout, TimeUnit.Seconds);
        Seeds.Check(300, seed =>
        {
            Table table = Signals.Generate(seed, maxRows: 400);
            var output = new ArrayBufferWriter<byte>();
            writer.Reset(output, table.Unit);
            table.WriteTo(writer);
            Assert.Equal(table.Encode(layout), output.WrittenSpan);

            writer.Reset(output, TimeUnit.Seconds);
            writer.AddChannel(new Channel("abandoned"));
            writer.WriteRow(5, Value.FromText("never flushed"));
        });
    }
}
