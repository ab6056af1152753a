namespace EdgeNode.Rules.Tests;

public sealed class RuleTests
{
    [Theory]
    [InlineData("temperature between 2 and 8", "temperature 2..8  ")]
    [InlineData("t between 8 and −2.5", "t -2.5..8  ")]
    [InlineData("Fridge (°C) between 2 °C and 8°C except for 1h 30m", "Fridge (°C) 2..8 °C 01:30:00")]
    [InlineData("t at most 8 except for 10h in all", "t ..8  10:00:00 in all")]
    [InlineData("height above sea below 8", "height above sea ..8  ")]
    [InlineData("<t> below 8", "<t> ..8  ")]
    [InlineData("t>=1e1", "t 10..  ")]
    [InlineData("daily mean of pm10 at most 50 µg/m³", "pm10 ..50 µg/m³  Mean Day")]
    [InlineData("Hourly MKT of room temperature below 25", "room temperature ..25   MeanKineticTemperature Hour")]
    public void A_rule_is_read(string text, string parts)
    {
        var rule = Rule.Parse(text);
        string mean = rule.Statistic == Statistic.EachValue ? "" : $" {rule.Statistic} {rule.Period}";
        Assert.Equal(parts, $"{rule.Channel} {rule.Lowest}..{rule.Highest} {rule.Unit} {rule.Allowance}{(rule.IsCumulative ? " in all" : "")}{mean}");
    }

    [Theory]
    [InlineData("t is fine", "not a rule")]
    [InlineData("t at most 8,5", "not a number")]
    [InlineData("t at most 1 000", "not a number")]
    [InlineData("t between 2 °C and 46 °F", "two units")]
    [InlineData("t at most 8 except for long", "not a length of time")]
    [InlineData("daily mean of t at most 8 except for 1h", "takes no 'except for'")]
    public void What_is_no_rule_is_refused_with_the_cause(string text, string cause) => Assert.Contains(cause, Assert.Throws<FormatException>(() => Rule.Parse(text)).Message);

    /// <summary>Channels are parted by bars, with the unit after a colon. -2 stands for a refusal.</summary>
    [Theory]
    [InlineData("temperature", "humidity:%|Temperature:°C", 1)]
    [InlineData("CO2(ppm)", "CO2:ppm", 0)]
    [InlineData("Fridge (°C)", "Fridge(°F):°F|Fridge(°C):°C", 1)]
    [InlineData("pressure", "temperature:°C", -1)]
    [InlineData("\"temperature (°F)\"", "temperature:°C|temperature:°F", 1)]
    [InlineData("Fridge", "Fridge(°F):°F|Fridge(°C):°C", -2)]
    [InlineData("temperature", "temperature:°C|Temperature:°C", -2)]
    [InlineData("temperature", "temperature:°C|t\u0435mperature:°C", -2)]
    [InlineData("temperature", "temperature:°C|temperature\u200B:°C", -2)]
    [InlineData("\"temperature\"", "temperature:|temperature:", -2)]
    [InlineData("temperature", "temperature:|temperature:°C", -2)]
    [InlineData("temperature (°C)", "temperature:°C|temperature:°F", -2)]
    public void A_channel_is_found_however_it_is_spelt_and_an_ambiguous_one_is_refused(string name, string channels, int index)
    {
        Channel[] all = [.. channels.Split('|').Select(channel => new Channel(channel.Split(':')[0], channel.Split(':')[1]))];
        int found = -2;
        Exception? refusal = Record.Exception(() => found = Rule.Parse($"{name} below 8").FindChannel(all));
        Assert.Equal((index, index == -2), (found, refusal is RuleException));
    }

    [Fact]
    public void A_rule_refuses_another_unit_and_a_standard_converts_it()
    {
        Rule cdc = Standard.Find("cdc-fridge")!.Rules[0];
        Assert.Equal("35.6 46.4", $"{cdc.InUnitOf(new("t", "°F")).Lowest} {cdc.InUnitOf(new("t", "degF")).Highest}");
        Assert.Equal("281.15", $"{cdc.InUnitOf(new("t", "K")).Highest}");
        Assert.Contains("has no unit", Assert.Throws<RuleException>(() => cdc.InUnitOf(new("t"))).Message);
        Assert.Contains("is in °F", Assert.Throws<RuleException>(() => Rule.Parse("t below 8 °C").InUnitOf(new("t", "°F"))).Message);
    }

    [Theory]
    [InlineData("fridge ", "fridge\\u0020")]
    [InlineData("fri\u200Bdge", "fri\\u200Bdge")]
    [InlineData("fridg\u0435", "fridg\\u0435")]
    [InlineData("Kühlschrank 2", "Kühlschrank 2")]
    [InlineData("холодильник", "холодильник")]
    public void A_name_is_shown_so_that_its_difference_can_be_seen(string name, string shown) => Assert.Equal(shown, ChannelNames.Visible(name));
}
