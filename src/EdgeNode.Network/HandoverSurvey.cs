using EdgeNode.Chain;

namespace EdgeNode.Network;

/// <summary>
/// Looks for the handovers that a sync skips: those by which the validators went away and came back. The client does not need
/// them, but a verifier whose root lies between them does. What is found is raised by <see cref="VerifiedHeaders.HandedOver"/>.
/// </summary>
internal static class HandoverSurvey
{
    public const int MaxHeaders = 400;

    /// <summary>The public networks count votes every 21 blocks, so no set signs fewer in a row.</summary>
    private const uint ShortestTerm = 21;

    private const uint FewestSamples = 10;

    /// <summary>Far back, the step between samples is this fraction of their age, so that millions of blocks take under 200.</summary>
    private const uint AgePerStep = 16;

    /// <summary>Samples the headers from a verified one down to a height, and bisects wherever two neighbours name different sets.</summary>
    public static async Task SurveyAsync(this LightClient client, uint lowest, Header newest, CancellationToken stop)
    {
        lowest = Math.Clamp(lowest, Math.Min(client.Network.TrustedIndex, newest.Index), newest.Index);
        uint shortestStep = Math.Clamp((newest.Index - lowest) / FewestSamples, 1, ShortestTerm);
        long limit = client.HeadersFetched + MaxHeaders;
        var below = new Stack<Header>();
        Header upper = newest;
        async Task FetchAsync(uint index) => below.Push((await client.HeadersAsync(index, index, stop))[0]);

        while (upper.Index > lowest && client.HeadersFetched < limit)
        {
            if (!below.TryPeek(out Header? lower))
            {
                uint step = Math.Max(shortestStep, (newest.Index - upper.Index) / AgePerStep);
                await FetchAsync(upper.Index - Math.Min(step, upper.Index - lowest));
            }
            else if (lower.NextConsensus != upper.Signer && upper.Index - lower.Index > 1)
            {
                await FetchAsync(lower.Index + ((upper.Index - lower.Index) / 2));
            }
            else
            {
                upper = below.Pop();
            }
        }
    }
}
