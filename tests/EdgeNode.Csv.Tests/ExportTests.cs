using System.Buffers;
using System.Text.Json.Nodes;
using EdgeNode.Formats.Export;

namespace EdgeNode.Csv.Tests;

public sealed class ExportTests
{
    private const long Start = 1_710_284_400_250_000_000;

    private static readonly byte[][] Ordinary =
    [
        Rows([new("room temp", "°C"), new("door"), new("note")], [Value.Number(450, 2), Value.FromBoolean(true), Value.FromText("a \"b\", c")]),
        Rows([new("time"), new("room temp", "°C")], [Value.Number(-7), Value.Failed]),
    ];

    [Fact]
    public void Csv_has_a_column_for_the_channels_of_every_batch() => Assert.Equal(
        """"
        time,room temp (°C),door,note,time 2
        2024-03-12T23:00:00.250Z,4.50,true,"a ""b"", c",
        2024-03-12T23:00:00.250Z,#FAILED,,,-7

        """",
        Export(ExportFormat.Csv, Ordinary));

    [Fact]
    public void Json_lines_leave_out_what_is_missing() => Assert.Equal(
        """
        {"time":"2024-03-12T23:00:00.250Z","room temp":4.50,"door":true,"note":"a \"b\", c"}
        {"time":"2024-03-12T23:00:00.250Z","room temp":null,"time 2":-7}

        """,
        Export(ExportFormat.Jsonl, Ordinary));

    [Fact]
    public void SenML_has_only_the_names_that_the_RFC_allows() => Assert.Equal(
        """
        [{"bn":"my_fridge/","bt":1710284400.25,"n":"room_temp","u":"Cel","v":4.50},{"n":"door","vb":true},{"n":"note","vs":"a \u0022b\u0022, c"},
        {"bt":1710284400.25,"n":"time_2","v":-7}]
        """.Replace("\n", ""),
        JsonNode.Parse(Export(ExportFormat.Senml, Ordinary))!.ToJsonString());

    [Fact]
    public void Line_protocol_escapes_names_and_texts() => Assert.Equal(
        """
        my\ fridge room\ temp=4.50,door=true,note="a \"b\", c" 1710284400250000000
        my\ fridge time_2=-7 1710284400250000000

        """,
        Export(ExportFormat.Influx, Ordinary));

    [Theory]
    [InlineData("=cmd()", "'=cmd()")]
    [InlineData("+1+1", "'+1+1")]
    [InlineData("-2", "'-2")]
    [InlineData("@SUM(A1)", "'@SUM(A1)")]
    [InlineData("\t=1", "\"'\t=1\"")]
    [InlineData("a;=1", "\"a;=1\"")]
    [InlineData("007", "'007")]
    [InlineData("true", "'true")]
    [InlineData("N/A", "'N/A")]
    [InlineData("<script>", "<script>")]
    public void A_text_stays_that_text_in_a_spreadsheet_and_when_read_back(string text, string cell)
    {
        string csv = Export(ExportFormat.Csv, Rows([new("=name")], [Value.FromText(text)]));
        Assert.Equal($"time,'=name\n2024-03-12T23:00:00.250Z,{cell}\n", csv);
        Imported back = Imported.From(csv);
        Assert.Equal(("=name", $"2024-03-12T23:00:00.250Z|{text}"), (back.Channels[0], back.Rows[0]));
    }

    [Theory]
    [InlineData("Csv", "T (°C)|RH (%)|door|note|probe", "1.250|61|true|a \"b\", c|#FAILED")]
    [InlineData("Jsonl", "T|RH|door|note|probe", "1.250|61|true|a \"b\", c|#FAILED")]
    [InlineData("Senml", "T (°C)|RH (%)|door|note", "1.250|61|true|a \"b\", c")]
    [InlineData("Influx", "T|RH|door|note", "1.250|61|true|a \"b\", c")]
    public void Every_format_imports_again(string format, string channels, string row)
    {
        byte[] batch = Rows(
            [new("T", "°C"), new("RH", "%"), new("door"), new("note"), new("probe")], [Value.Number(1250, 3), Value.Number(61), Value.FromBoolean(true), Value.FromText("a \"b\", c"), Value.Failed]);
        Imported back = Imported.From(Export(Enum.Parse<ExportFormat>(format), batch, batch));
        Assert.Equal(channels, string.Join('|', back.Channels));
        Assert.Equal(Enumerable.Repeat($"2024-03-12T23:00:00.250Z|{row.Replace("#FAILED", Value.Failed.ToString())}", 2), back.Rows);
    }

    private static byte[] Rows(Channel[] channels, Value[] values)
    {
        var bytes = new ArrayBufferWriter<byte>();
        var writer = new TelemetryWriter(bytes, Layout.Rows, TimeUnit.Nanoseconds);
        Array.ForEach(channels, channel => writer.AddChannel(channel));
        writer.WriteRow(Start - 1, values);
        writer.WriteRow(Start, values);
        writer.WriteRow(Start + 1, values);
        writer.Complete();
        return bytes.WrittenSpan.ToArray();
    }

    private static string Export(ExportFormat format, params byte[][] batches)
    {
        using var text = new StringWriter();
        RowWriter.Export(format, "my fridge", batches.Select(batch => new TelemetryReader(batch)), Start, Start, text, TestContext.Current.CancellationToken);
        return text.ToString();
    }
}
