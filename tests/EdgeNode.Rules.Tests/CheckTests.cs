using System.Globalization;

namespace EdgeNode.Rules.Tests;

public sealed class CheckTests
{
    private const long Minute = 60_000_000_000;
    private const long Hour = 60 * Minute;

    private static readonly TimeZoneInfo Berlin = TimeZoneInfo.FindSystemTimeZoneById("Europe/Berlin");

    /// <summary>Readings are minute=value. The result has each excursion's minutes, worst first, and then the breaches.</summary>
    [Theory]
    [InlineData("t between 2 and 8", "0=4 10=9 20=4 30=1 60=4", "30 10: 2")]
    [InlineData("t at most 8 except for 15m", "0=9 15=4 20=9 36=4", "16 15: 1")]
    [InlineData("t at most 8 except for 25m in all", "0=9 15=4 20=9 30=4", "15 10: 0")]
    [InlineData("t at most 8 except for 24m in all", "0=9 15=4 20=9 30=4", "15 10: 1")]
    [InlineData("t between 2 and 8 except for 15m", "0=9 10=1 20=4", "20: 1")]
    [InlineData("t at most 8 except for 15m", "0=4 80=9", "20: 1")]
    [InlineData("t at most 8", "0=4 10=9 10=4 20=4 20=9 30=4", "20: 1")]
    public void Excursions_are_held_to_their_allowance(string rule, string readings, string result)
    {
        var check = new LimitCheck(Rule.Parse(rule));
        foreach (string[] reading in readings.Split(' ').Select(reading => reading.Split('=')))
        {
            check.Add(int.Parse(reading[0], null) * Minute, Value.ParseNumber(reading[1]));
        }

        check.Finish(new Stretch(0, 100 * Minute));
        Assert.Equal(result, $"{string.Join(' ', check.Excursions.Select(excursion => excursion.Time.Nanos / Minute))}: {check.Breaches}");
    }

    [Fact]
    public void The_open_excursion_says_when_it_will_be_a_breach()
    {
        var check = new LimitCheck(Rule.Parse("t at most 8 except for 15m"));
        check.Add(10 * Minute, Value.Number(9));
        check.Add(12 * Minute, Value.Number(11));
        Assert.Equal((25 * Minute, "11"), (check.BreachNanos, $"{check.Current!.Peak}"));
        check.Add(13 * Minute, Value.Number(4));
        Assert.Null(check.BreachNanos);
    }

    /// <summary>The figures follow from the formula of USP 1160. Each part is a count of equal steps and a temperature.</summary>
    [Theory]
    [InlineData("11x25 1x28", "25.2500", "25.2894")]
    [InlineData("11x23 1x28", "23.4167", "23.5339")]
    [InlineData("20x5 4x15", "6.6667", "7.7046")]
    [InlineData("19x5 5x15", "7.0833", "8.2627")]
    [InlineData("715x5 5x15", "5.0694", "5.1323")]
    [InlineData("2x20 4x2 1x25", "10.4286", "15.6776")]
    public void Means_and_mean_kinetic_temperatures_come_out_right(string parts, string mean, string mkt)
    {
        string[] values = [.. parts.Split(' ').Select(part => part.Split('x')).SelectMany(part => Enumerable.Repeat(part[1], int.Parse(part[0], null)))];
        foreach ((string statistic, string expected) in new[] { ("mean", mean), ("mkt", mkt) })
        {
            MeanCheck check = Check($"daily {statistic} of t at most 8", 0, 24 * Hour / values.Length, values, TimeZoneInfo.Utc);
            Assert.Equal((expected, decimal.Parse(expected, CultureInfo.InvariantCulture) <= 8), ($"{check.GreatestMean}", check.IsMet));
        }
    }

    [Fact]
    public void A_mean_is_compared_exactly()
    {
        Assert.True(Check("daily mean of t at most 0.2", 0, 8 * Hour, ["0.1", "0.2", "0.3"], TimeZoneInfo.Utc).IsMet);
        Assert.False(Check("daily mean of t at most 0.2", 0, 8 * Hour, ["0.1", "0.2", "0.30000000000000000000001"], TimeZoneInfo.Utc).IsMet);
        Assert.False(Check("daily mean of t below 0.2", 0, 8 * Hour, ["0.1", "0.2", "0.3"], TimeZoneInfo.Utc).IsMet);
    }

    [Theory]
    [InlineData(18, 3, 1, 0)]
    [InlineData(17, 2, 0, 24)]
    public void A_day_counts_with_three_quarters_of_its_data_and_is_otherwise_a_gap(int hours, int periods, int breaches, int gapHours)
    {
        string?[] values = [.. Enumerable.Range(0, 72).Select(hour => hour / 24 != 1 ? "10" : hour % 24 < hours ? "90" : null)];
        MeanCheck check = Check("daily mean of t at most 50", 0, Hour, values, TimeZoneInfo.Utc);
        Assert.Equal((periods, breaches, gapHours), (check.Periods, check.Breaches, check.Gaps.Sum(gap => gap.Nanos) / Hour));
    }

    [Theory]
    [InlineData("2026-03-29T12:00Z", "Europe/Berlin", "2026-03-28T23:00Z", 23)]
    [InlineData("2026-10-25T12:00Z", "Europe/Berlin", "2026-10-24T22:00Z", 25)]
    [InlineData("2026-09-06T12:00Z", "America/Santiago", "2026-09-06T04:00Z", 23)]
    [InlineData("2026-01-01T00:00Z", "Asia/Kathmandu", "2025-12-31T18:15Z", 24)]
    public void A_day_is_the_zones_even_where_clocks_change(string time, string zone, string start, int hours) =>
        Assert.Equal(new Stretch(Nanos(start), Nanos(start) + (hours * Hour)), Calendar.PeriodAt(Nanos(time), Period.Day, TimeZoneInfo.FindSystemTimeZoneById(zone)));

    [Fact]
    public void The_repeated_hour_belongs_to_its_day_and_is_an_hour_of_its_own()
    {
        string[] values = [.. Enumerable.Repeat("0", 24), "25"];
        Assert.Equal("1.0000", $"{Check("daily mean of t at most 8", Nanos("2026-10-24T22:00Z"), Hour, values, Berlin).GreatestMean}");
        Assert.Equal(25, Check("hourly mean of t at most 8", Nanos("2026-10-24T22:00Z"), Hour, values, Berlin).Periods);
    }

    private static long Nanos(string time) => DateTimeOffset.Parse(time, CultureInfo.InvariantCulture).ToUnixTimeSeconds() * 1_000_000_000;

    private static MeanCheck Check(string rule, long start, long step, string?[] values, TimeZoneInfo zone)
    {
        var check = new MeanCheck(Rule.Parse(rule).InUnitOf(new Channel("t", "°C")), zone);
        foreach ((int index, string? value) in values.Index())
        {
            check.Add(start + (index * step), value is null ? Value.Failed : Value.ParseNumber(value));
        }

        check.Finish(new Stretch(start, start + ((values.Length - 1) * step)));
        return check;
    }
}
