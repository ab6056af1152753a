using static EdgeNode.Inspector.Tests.Inspector;

namespace EdgeNode.Inspector.Tests;

public sealed class LongRangeTests
{
    /// <summary>31 days of three noisy channels every ten seconds, beside another stream, under 5 of 7 validators as on MainNet.</summary>
    [Fact]
    public async Task A_month_with_an_anchor_every_ten_minutes_fits_8_MB()
    {
        const int Anchors = 31 * 144;
        using var inspector = new Inspector(validators: 7);
        var random = new Random(31);
        for (long first = 0; first < Anchors * 60; first += 60)
        {
            IEnumerable<(long, Value[])> rows = Enumerable.Range(0, 60).Select(i => (
                Monday + ((first + i) * Minute / 6) + (random.Next(3) * UnixNanos.PerMillisecond),
                new[] { Value.Number(random.Next(480, 520), 2), Value.Number(random.Next(4000, 4100), 2), Value.Number(random.Next(101_300, 101_330), 2) }));
            inspector.Builder.Seal([.. Fridge, new("pressure", "hPa")], rows).SealOther().Anchor(Monday + ((first + 60) * Minute / 6));
        }

        inspector.Receive();
        Assert.InRange(new FileInfo(inspector.ProofPath).Length, 0, 8_000_000);
        if (Environment.GetEnvironmentVariable("EDGENODE_KEEP_MONTH") is { } folder)
        {
            Array.ForEach([inspector.ProofPath, inspector.NetworkPath], path => File.Copy(path, Path.Combine(folder, Path.GetFileName(path)), overwrite: true));
        }

        Assert.StartsWith(
            "AUTHENTIC AND WITHIN LIMITS: 267,840 readings",
            (await inspector.VerifyAsync("--expect", "temperature between 2 and 8", "--max-gap", "11s", "--max-lag", "10m")).Expect().Output);
    }
}
