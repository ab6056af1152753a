using static EdgeNode.Inspector.Tests.Inspector;

namespace EdgeNode.Inspector.Tests;

public sealed class RuleTests(Chromium chromium) : IDisposable
{
    private readonly Inspector inspector = new();

    public void Dispose() => inspector.Dispose();

    /// <summary>Batches are parted by bars and begin with their first minute. Rules are the page's fields.</summary>
    [Theory]
    [InlineData("0: 2 8.00 5", "lowest=2 highest=8 max-gap=10m max-lag=5h", "limit true 0, gap true 0, lag true 0, longLag")]
    [InlineData("0: 8.00000000000000000000001 5 1.9 9 9.5", "lowest=2 highest=8", "limit false 3, longLag")]
    [InlineData("0: 4 _ ! ERR 4 _ _", "highest=8 max-gap=15m", "limit true 0, gap false 2, failedReads, longLag")]
    [InlineData("0: _ _", "lowest=2", "limit false 0, longLag")]
    [InlineData("0: 9 4 4 4 9", "highest=8 from=2026-03-02T00:05 to=2026-03-02T00:35", "cover true 0, limit true 0, longLag")]
    [InlineData("0: 4 4 4", "from=2026-03-02T00:00 to=2026-03-02T00:30", "cover false 0, longLag")]
    [InlineData("0: 4 4 4", "max-gap=10m to=2026-03-02T00:30", "cover true 0, gap true 0, longLag")]
    [InlineData("0: 4|100: 4", "from=2026-03-02T00:30 to=2026-03-02T00:40", "cover false 0")]
    [InlineData("30: 9 4 4|0: 4 4 9", "highest=8 max-gap=10m", "limit false 1, gap true 0, longLag")]
    [InlineData("0: 4 4 4", "max-lag=290m", "lag false 1, longLag")]
    [InlineData("300: 4 4", "max-lag=1h", "lag false 1, datedAfterAnchor")]
    public async Task The_command_and_the_page_judge_alike(string batches, string rules, string verdict)
    {
        foreach (string[] batch in batches.Split('|').Select(batch => batch.Split(": ")))
        {
            inspector.Seal(int.Parse(batch[0], null), batch[1]);
        }

        inspector.Receive(inspector.Anchor(300).Complete());
        var fields = rules.Split(' ').Select(rule => rule.Split('=')).ToDictionary(rule => rule[0], rule => rule[1]);
        string[] expect = (fields.GetValueOrDefault("lowest"), fields.GetValueOrDefault("highest")) switch
        {
            (null, null) => [],
            (null, var highest) => ["--expect", $"temperature at most {highest}"],
            (var lowest, null) => ["--expect", $"Temperature>={lowest}"],
            var (lowest, highest) => ["--expect", $"temperature between {lowest} and {highest}"],
        };
        Task<string> command = inspector.VerdictAsync([.. expect, .. fields.Where(field => field.Key is not ("lowest" or "highest")).Select(field => $"--{field.Key}={field.Value}")]);

        await using VerifierPage page = await VerifierPage.OpenAsync(chromium, inspector.NetworkPath);
        await page.ChooseAsync(inspector.ProofPath);
        await page.Page.SelectOptionAsync("#channel", "temperature (°C)");
        foreach ((string field, string text) in fields)
        {
            await page.TypeAsync(field, text);
        }

        // In the page an interval must be complete, which no proof of version 1 is.
        Assert.Equal($"authentic, {verdict}", await command);
        Assert.Equal($"authentic, {(verdict.StartsWith("cover", StringComparison.Ordinal) ? "complete false 0, " : "")}{verdict}", await page.VerdictAsync());
    }

    [Fact]
    public async Task Each_excursion_is_listed_and_authentic_is_never_taken_for_within_limits()
    {
        inspector.Receive(inspector.Seal(0, "4 8.5 11.20 _ 9 5 1.5 -0.5").Anchor(Monday + (75 * Minute)).Complete());

        string plain = (await inspector.VerifyAsync()).Expect().Output;
        Assert.StartsWith("AUTHENTIC: 8 readings verified, unchanged since anchoring. The values were not checked against any limit. Stream 'fridge', ", plain);
        Assert.All(
            [
                $"Device           {inspector.Builder.Key.ScriptHash.ToAddress()}", "Stream           fridge", "2026-03-02T00:00:00Z to 2026-03-02T01:10:00Z",
                "Longest gap      10m with every channel silent",
                "Greatest lag     1h 15m", "2026-03-02T01:15:00Z in block 1", "  transaction    0x", "made-up (from the network file)", "Not checked      that the sensor told the truth",
            ],
            fact => Assert.Contains(fact, plain));

        string judged = (await inspector.VerifyAsync("--expect", "temperature between 2 and 8", "--expect", "humidity (%) below 40.1")).Expect(1).Output;
        Assert.StartsWith("AUTHENTIC, BUT A RULE IS BROKEN: 8 readings verified, unchanged since anchoring. Stream 'fridge', 2026-03-02T00:00:00Z to 2026-03-02T01:10:00Z", judged);
        Assert.Contains(
            """
            BROKEN  temperature between 2 and 8: 2 excursions, 50m in all; 7 values from -0.5 to 11.20 °C; longest gap 20m
                      2026-03-02T00:10:00Z  too high for 40m, peak 11.20 °C
                      2026-03-02T01:00:00Z  too low for at least 10m (no later reading), peak -0.5 °C
            met     humidity (%) below 40.1: 8 values from 40 to 40 %; longest gap 10m
            """,
            judged);
        Assert.StartsWith("AUTHENTIC AND WITHIN LIMITS", (await inspector.VerifyAsync("--expect", "temperature between -0.5 and 11.2")).Expect().Output);
        (await inspector.VerifyAsync("--expect", "humidity above 40")).Expect(1);
    }

    [Theory]
    [InlineData("temprature below 8", "Did you mean 'temperature'")]
    [InlineData("temperature is fine", "not a rule")]
    [InlineData("temperature between 2 and 8°F", "is in °C")]
    public async Task A_rule_that_cannot_be_applied_is_bad_usage_and_gives_no_verdict(string rule, string cause)
    {
        inspector.Receive(inspector.Seal(0, "4").Anchor(Monday).Complete());
        Outcome outcome = (await inspector.VerifyAsync("--expect", rule)).Expect(2);
        Assert.Contains(cause, outcome.Errors);
        Assert.Empty(outcome.Output);
    }

    [Fact]
    public async Task A_refusal_names_its_cause_in_the_first_line_and_prints_no_reading()
    {
        inspector.Receive(Forgery.ChangeValue(inspector.Seal(0, "4 5 6 7").Anchor(Monday).Complete()));
        Assert.StartsWith("REFUSED: The readings were changed", (await inspector.VerifyAsync()).Expect(1).Output);
        Assert.Empty((await inspector.VerifyAsync("--csv")).Expect(1).Output);
    }

    [Fact]
    public async Task A_proof_on_TestNet_is_marked_in_the_first_line()
    {
        var chain = new MadeUpChain(NetworkFile.TestNet.Magic);
        using var builder = new ProofBuilder(chain);
        inspector.Trust(chain.Network);
        inspector.Receive(builder.Seal(Fridge, Rows(0, "4")).Anchor(Monday).Complete());
        Assert.StartsWith("AUTHENTIC: 1 reading verified on TestNet", (await inspector.VerifyAsync()).Expect().Output);
    }
}
