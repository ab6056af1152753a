namespace EdgeNode.Inspector.Tests;

public sealed class LongRangeTests
{
    [Fact]
    public async Task A_month_with_an_anchor_every_ten_minutes_under_seven_validators_fits_8_MB()
    {
        using var inspector = new Inspector(validators: 7);
        inspector.Receive(MonthOfReadings.Prove(inspector.Chain));
        Assert.InRange(new FileInfo(inspector.ProofPath).Length, 0, 8_000_000);
        Assert.StartsWith(
            "AUTHENTIC AND WITHIN LIMITS: 267,840 readings",
            (await inspector.VerifyAsync("--expect", "temperature between 2 and 8", "--max-gap", "11s", "--max-lag", "10m")).Expect().Output);
    }
}
