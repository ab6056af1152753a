using System.Text.Json.Serialization;
using EdgeNode.Chain;
using EdgeNode.Pipeline.Anchoring;

namespace EdgeNode.Pipeline.Proving;

/// <summary>What a proof is asked to cover. Both ends count. <paramref name="AnchorEvery"/> thins the anchors out to about one in that time.</summary>
internal sealed record ProofRequest(Hash160 Device, string Stream, long FromNanos = long.MinValue, long ToNanos = long.MaxValue, TimeSpan AnchorEvery = default)
{
    public IReadOnlyList<string> MoreStreams { get; init; } = [];

    /// <summary>1 or 2. With null it is 2, unless version 1 can say all that there is to say.</summary>
    public int? Format { get; init; }

    /// <summary>Set to include what is not anchored yet, under a head that this signs.</summary>
    public HeadSigner? Signer { get; init; }

    public IReadOnlyList<string> Streams => [.. MoreStreams.Prepend(Stream).Distinct()];
}

/// <summary>What a proof that was written holds, as <c>prove --json</c> and <c>getproof</c> give it.</summary>
internal sealed record ProofSummary(string Device, string Stream, string From, string To, long Readings, int Batches, int Anchors, long LeftOut)
{
    public IReadOnlyList<string> Streams { get; init; } = [];

    /// <summary>The proof's version.</summary>
    public int Format { get; init; }

    /// <summary>The time up to which it accounts for the record, or null when no anchored checkpoint ends it.</summary>
    public string? AsOf { get; init; }

    /// <summary>Where <c>prove</c> wrote it.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? File { get; init; }

    /// <summary>The proof itself in Base64, from <c>getproof</c>.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Proof { get; init; }
}
