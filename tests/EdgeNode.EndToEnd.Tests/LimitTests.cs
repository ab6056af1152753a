namespace EdgeNode.EndToEnd.Tests;

/// <summary>The store benchmark measures how long these refusals take.</summary>
public sealed class LimitTests
{
    public static TheoryData<string> Limits => [.. BeyondLimit.All.Keys];

    [Theory]
    [MemberData(nameof(Limits))]
    public Task Input_beyond_a_limit_is_refused_under_a_memory_cap(string limit)
    {
        Assert.SkipUnless(Prerequisite.IsFullRun, "The cap is for the published binary: run ./test.sh.");
        return BeyondLimit.All[limit].CheckAsync();
    }
}
