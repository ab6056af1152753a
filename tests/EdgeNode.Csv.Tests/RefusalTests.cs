namespace EdgeNode.Csv.Tests;

public sealed class RefusalTests
{
    private const string Top = "time,a,b\n2024-03-12 23:00,4.5,1\n2024-03-12 23:10,4.6,2\n";

    [Theory]
    [InlineData("", "empty")]
    [InlineData("time,a\n", "no readings")]
    [InlineData("PK\u0003\u0004", "workbook")]
    [InlineData("time;a\n2024-03-12 23:00;1.234\n2024-03-12 23:10;1.250\n2024-03-12 23:20;1,234\n", "Line 2.*--decimal")]
    [InlineData("time\ta\n2024-03-12 23:00\t1,234\n", "Line 2.*--decimal")]
    [InlineData("time (UTC+99),a\n2024-03-12 23:00,1\n", "Line 1.*--time-zone")]
    [InlineData("time (CST),a\n2024-03-12 23:00,1\n", "Line 1.*--time-zone")]
    [InlineData(Top + "2024-02-30 23:20,4.7,3\n", "Line 4.*2024-02-30")]
    [InlineData(Top + ",4.7,3\n", "Line 4.*no time")]
    [InlineData(Top + "2024-03-12 23:20,4,7,3\n", "Line 4 has 4 cells")]
    [InlineData(Top + "2024-03-12 23:20,4.", "Line 4.*cut off")]
    [InlineData(Top + "2024-03-12 23:20,\"4.7,3\n2024-03-12 23:30,4.8,4\n", "Line 4.*quote")]
    [InlineData(Top + "2024-03-12 23:20,4.7.1,3\n", "Line 4.*4.7.1")]
    public void What_cannot_be_read_with_certainty_is_refused_with_line_and_cause(string text, string pattern) => Assert.Matches(pattern, Imported.Refusal(text));

    [Theory]
    [InlineData("x", CsvLimits.MaxLineBytes + 1, CsvLimits.MaxLineBytes)]
    [InlineData("x", CsvLimits.MaxCellBytes + 1, CsvLimits.MaxCellBytes)]
    [InlineData("x", Value.MaxTextBytes + 1, Value.MaxTextBytes)]
    [InlineData("1,", CsvLimits.MaxColumns, CsvLimits.MaxColumns)]
    public void Each_limit_is_named(string piece, int count, int limit) =>
        Assert.Contains($"limit of {limit} ", Imported.Refusal($"{Top}2024-03-12 23:20,1,{string.Concat(Enumerable.Repeat(piece, count))}\n"));

    [Fact]
    public void Endless_entities_are_refused() => Assert.Contains($"limit of {Channel.MaxCount} ", Imported.Refusal(
        "entity_id,state,last_changed\n" + string.Concat(Enumerable.Range(0, 2000).Select(i => $"sensor.n{i},1,2024-03-12T23:00Z\n"))));
}
