namespace EdgeNode.Inspector.Tests;

public sealed class LongRangeTests
{
    [Fact]
    public async Task A_month_with_an_anchor_every_ten_minutes_under_seven_validators_fits_5_MB()
    {
        using var inspector = new Inspector(validators: 7);
        inspector.Receive(MonthOfReadings.Prove(inspector.Chain));
        Assert.InRange(new FileInfo(inspector.ProofPath).Length, 0, 5_000_000);
        string answer = (await inspector.VerifyAsync()).Expect().Output.Split('\n')[0];
        Assert.StartsWith("AUTHENTIC AND WITHIN LIMITS: 267,840 readings", answer);
        Assert.EndsWith(", complete.", answer);
    }
}
