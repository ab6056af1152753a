namespace EdgeNode.Csv.Tests;

public sealed class TimeTests
{
    private static readonly CsvOptions Berlin = new() { TimeZone = "Europe/Berlin" };

    [Fact]
    public void Times_with_no_zone_are_UTC_with_a_notice_and_a_mark()
    {
        Imported bare = Imported.From(File("2024-07-01 12:00"));
        Assert.Equal((TimeOrigin.FileZoneAssumed, "2024-07-01T12:00:00Z|1"), (bare.Origin, bare.Rows[0]));
        Assert.Contains("--time-zone", bare.Remarks);

        Imported zoned = Imported.From(File("2024-07-01 12:00"), Berlin);
        Assert.Equal((TimeOrigin.File, "2024-07-01T10:00:00Z|1", ""), (zoned.Origin, zoned.Rows[0], zoned.Remarks));
    }

    [Theory]
    [InlineData("CEST", "10:00")]
    [InlineData("CET/CEST", "10:00")]
    [InlineData("EST5EDT", "16:00")]
    [InlineData("jst", "03:00")]
    [InlineData("utc", "12:00")]
    [InlineData("-05:30", "17:30")]
    public void A_given_zone_moves_a_summer_noon(string zone, string utc) =>
        Assert.Equal($"2024-07-01T{utc}:00Z|1", Imported.From(File("2024-07-01 12:00"), new CsvOptions { TimeZone = zone }).Rows[0]);

    [Theory]
    [InlineData("CET", @"ambiguous.*Europe/Berlin.*\+01:00")]
    [InlineData("pst", "ambiguous.*America/Los_Angeles.*-08:00")]
    [InlineData("CET (Berlin)", "not a zone")]
    [InlineData("", "not a zone")]
    public void A_given_zone_that_leaves_summer_time_open_is_refused(string zone, string pattern) =>
        Assert.Matches($"--time-zone is {pattern}", Imported.Refusal(File("2024-07-01 12:00"), new CsvOptions { TimeZone = zone }));

    [Fact]
    public void The_order_of_day_and_month_comes_from_the_last_row_if_need_be()
    {
        string[] early = [.. Enumerable.Repeat("01/02/2024 10:00", 2 * CsvLimits.SampleRows)];
        Assert.StartsWith("2024-02-01", Imported.From(File([.. early, "13/02/2024 10:00"])).Rows[0]);
        Assert.StartsWith("2024-01-02", Imported.From(File([.. early, "01/13/2024 10:00"])).Rows[0]);
    }

    [Fact]
    public void An_ambiguous_date_is_refused_until_the_order_is_given()
    {
        string text = File("01/02/2024 10:00", "01/02/2024 10:10");
        Assert.Matches("Line 2.*01/02/2024.*--date-order", Imported.Refusal(text));
        Assert.StartsWith("2024-01-02", Imported.From(text, new CsvOptions { DateOrder = DateOrder.Mdy }).Rows[0]);
    }

    [Fact]
    public void The_repeated_hour_is_told_by_where_the_times_step_back() => Assert.Equal(
        ["23:30", "00:00", "00:30", "01:00", "01:30", "02:00"],
        Imported.From(File([.. "01:30 02:00 02:30 02:00 02:30 03:00".Split(' ').Select(clock => $"2024-10-27 {clock}")]), Berlin).Rows.Select(row => row[11..16]));

    [Fact]
    public void A_lone_time_in_the_repeated_hour_is_refused_until_the_pass_is_given()
    {
        string text = File("2024-10-27 02:30");
        Assert.Matches("Line 2.*--repeated-hour", Imported.Refusal(text, Berlin));
        Assert.StartsWith("2024-10-27T01:30", Imported.From(text, Berlin with { RepeatedHour = RepeatedHour.Second }).Rows[0]);
    }

    [Fact]
    public void A_time_that_the_zone_skipped_is_refused() => Assert.Matches("Line 2.*does not exist", Imported.Refusal(File("2024-03-31 02:30"), Berlin));

    [Fact]
    public void Times_counted_from_zero_need_a_start()
    {
        const string Text = "Time (ms),a\n0,1\n12.5,1\n";
        Assert.Contains("--start", Imported.Refusal(Text));
        Assert.Equal("2024-01-31T09:00:00.012500Z|1", Imported.From(Text, new CsvOptions { Start = "2024-01-31T10:00+01:00" }).Rows[1]);
    }

    [Fact]
    public void A_spreadsheets_days_are_read_to_the_second() => Assert.Equal("2024-03-12T23:00:00Z|1", Imported.From("Date,a\n45363.95833333,1\n").Rows[0]);

    private static string File(params string[] times) => "time,a\n" + string.Concat(times.Select(time => $"{time},1\n"));
}
