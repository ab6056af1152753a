using System.Buffers;

namespace EdgeNode.Codec.Tests;

public sealed class TelemetryTests
{
    public static TheoryData<Layout> Layouts => [Layout.Rows, Layout.Packed];

    [Theory]
    [InlineData(Layout.Rows, "rows ")]
    [InlineData(Layout.Packed, "packed ")]
    public void The_example_in_the_specification_is_what_a_writer_writes(Layout layout, string label)
    {
        string line = File.ReadLines(Path.Combine(Repository.Root, "docs/formats.md")).Single(line => line.StartsWith(label, StringComparison.Ordinal) && line.Contains("45 4E"));
        var output = new ArrayBufferWriter<byte>();
        var writer = new TelemetryWriter(output, layout, TimeUnit.Seconds);
        writer.AddChannel(new Channel("t", "C"));
        writer.WriteRow(1000, Value.Number(215, 1));
        writer.WriteRow(1060, Value.Number(216, 1));
        writer.WriteRow(1120, Value.Failed);
        writer.Complete();
        Assert.Equal(line[label.Length..].Replace(" ", ""), Convert.ToHexString(output.WrittenSpan));
    }

    [Theory]
    [MemberData(nameof(Layouts))]
    public void A_finer_unit_than_the_times_need_changes_only_the_header(Layout layout) => Seeds.Check(100, seed =>
    {
        Table coarse = Signals.Generate(seed, maxRows: 400);
        var fine = new Table(TimeUnit.Nanoseconds, [.. coarse.Rows.Select(row => row with { Time = row.Time * coarse.Unit.Nanos() })]);
        Assert.Equal(coarse.Encode(layout)[6..], fine.Encode(layout)[6..]);
        fine.AssertEncodedIn(fine.Encode(layout));
    });

    [Theory]
    [MemberData(nameof(Layouts))]
    public void Rows_of_every_kind_of_value_allocate_nothing(Layout layout) => Seeds.Check(40, seed =>
    {
        Table table = Signals.Generate(seed, maxRows: 2000);
        var output = new ArrayBufferWriter<byte>(1 << 20);
        Assert.Equal(0, Allocations.Of(() =>
        {
            output.ResetWrittenCount();
            TelemetryWriter writer = WithChannels(new TelemetryWriter(output, layout, table.Unit), 32);
            return () =>
            {
                for (int i = 0; i < table.Rows.Count; i++)
                {
                    writer.WriteRow(table.Rows[i].Time, table.Rows[i].Values);
                }

                writer.Complete();
            };
        }));
    });

    [Fact]
    public void A_packed_writer_of_32_channels_keeps_under_64_KB()
    {
        // What is outgrown on the way counts here too, so this bounds the state from above.
        var output = new ArrayBufferWriter<byte>(1 << 20);
        Assert.InRange(Allocations.Of(() => () => WithChannels(new TelemetryWriter(output, Layout.Packed, TimeUnit.Seconds), 32)), 1, 64 * 1024);
    }

    [Fact]
    public void A_packed_reader_of_32_channels_keeps_under_64_KB()
    {
        Value[] values = [.. Enumerable.Range(0, 32).Select(i => Value.Number(i))];
        byte[] bytes = new Table(TimeUnit.Seconds, [.. Enumerable.Range(0, 5000).Select(time => new Row(time, values))]).Encode(Layout.Packed);
        Assert.InRange(Allocations.Of(() => () =>
        {
            var reader = new TelemetryReader(bytes);
            while (reader.Read())
            {
            }
        }), 1, 64 * 1024);
    }

    [Fact]
    public void One_noisy_value_pays_for_itself_alone()
    {
        var random = new Random(1);
        Value[] values = [.. Enumerable.Range(0, 128).Select(_ => Value.Number(8200 + random.Next(20), 1))];
        int clean = Table.OfColumn(values).Encode(Layout.Packed).Length;
        values[50] = Value.ParseNumber("820.333333333333");
        var noisy = Table.OfColumn(values);
        Assert.InRange(noisy.Encode(Layout.Packed).Length - clean, 0, 12);
        noisy.AssertEncodedIn(noisy.Encode(Layout.Packed));
    }

    [Theory]
    [MemberData(nameof(Layouts))]
    public void A_refused_row_writes_nothing(Layout layout)
    {
        var table = Table.OfColumn([Value.Number(1), Value.Number(2)]);
        var output = new ArrayBufferWriter<byte>();
        var writer = new TelemetryWriter(output, layout, table.Unit);
        table.WriteTo(writer, afterRow: _ =>
        {
            Assert.Contains("2 values for 1 channels", Assert.Throws<ArgumentException>(() => writer.WriteRow(0, Value.Failed, Value.Failed)).Message);
            Assert.Contains("2262", Assert.Throws<ArgumentOutOfRangeException>(() => writer.WriteRow(9_223_372_037)).Message);
            Assert.Throws<ArgumentException>(() => writer.AddChannel(new Channel(new string('x', 256))));
        });

        Assert.Throws<InvalidOperationException>(() => writer.WriteRow(0));
        Assert.Equal(table.Encode(layout), output.WrittenSpan);
    }

    [Theory]
    [InlineData("504B0304", "does not begin with 'ENTL'")]
    [InlineData("454E544C0200", "version 2")]
    [InlineData("454E544C0120", "layout or time unit")]
    [InlineData("454E544C01010204", "decimals is 4")]
    [InlineData("454E544C01008400", "padded")]
    [InlineData("454E544C0100010000048C000000000000000000", "padded")]
    [InlineData("454E544C0100010000048C808000000000000000", "padded")]
    [InlineData("454E544C01000101FF00", "not UTF-8")]
    [InlineData("454E544C01000100000406", "no text to repeat")]
    [InlineData("454E544C0100FFFFFFFF7F", "1678 and 2262")]
    [InlineData("454E544C01108301", "too many rows")]
    public void Damage_is_refused_with_its_cause(string hex, string cause) =>
        Assert.Contains(cause, Assert.Throws<InvalidDataException>(() => Table.Decode(Convert.FromHexString(hex))).Message);

    private static TelemetryWriter WithChannels(TelemetryWriter writer, int count)
    {
        for (int i = 0; i < count; i++)
        {
            writer.AddChannel(new Channel("channel"));
        }

        return writer;
    }
}
