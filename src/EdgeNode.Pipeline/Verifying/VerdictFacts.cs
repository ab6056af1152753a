using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Proofs;
using EdgeNode.Rules;

namespace EdgeNode.Pipeline.Verifying;

/// <summary>What <c>verify --json</c> prints for an authentic proof. With several streams the figures are of all that were judged.</summary>
internal sealed record VerdictFacts(
    bool Authentic,
    bool? RulesMet,
    string Answer,
    bool Complete,
    bool Anchored,
    string Device,
    string Stream,
    List<JudgedStreamFacts> Streams,
    int? OtherStreams,
    JudgedFacts Judged,
    StretchFacts Covered,
    long Readings,
    long ReadingsInInterval,
    long FailedReads,
    int Batches,
    int Anchors,
    List<VerifiedChannelFacts> Channels,
    StretchFacts LongestGap,
    StretchFacts? GreatestLag,
    AnchorFacts? EarliestAnchor,
    AnchorFacts? LatestAnchor,
    TrustRootFacts? TrustRoot,
    List<Judgement> Rules,
    List<Warning> Warnings,
    List<DeclarationFacts> Declarations,
    List<EventFacts> Events,
    List<string> NotChecked);

internal sealed record RefusedFacts(string Answer, string Fault, bool Authentic = false, bool? RulesMet = null);

internal sealed record JudgedFacts(string Start, string End, long Readings);

internal sealed record JudgedStreamFacts(string Name, string? Title, bool Complete, JudgedFacts Judged);

/// <summary><paramref name="Judged"/> says whether a rule covers the channel.</summary>
internal sealed record VerifiedChannelFacts(string Name, string Unit, bool Judged);

internal sealed record TrustRootFacts(string Name, bool BuiltIn, uint Magic, uint Block, string BlockHash);

/// <summary>A stretch of time. The other fields are those of an excursion, whose peak is left out if its values were discarded.</summary>
internal sealed record StretchFacts(
    string Start,
    string End,
    decimal Seconds,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] string? Side = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] JsonNode? Peak = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] bool? Ended = null)
{
    public static StretchFacts Of(Stretch stretch) => new(UnixNanos.Format(stretch.StartNanos), UnixNanos.Format(stretch.EndNanos), (decimal)stretch.Nanos / UnixNanos.PerSecond);

    public static StretchFacts Of(Excursion excursion) => Of(excursion.Time) with
    {
        Side = excursion.Side > 0 ? "high" : "low",
        Peak = excursion.Peak.Kind == ValueKind.Number ? JsonNode.Parse(excursion.Peak.ToString()) : null,
        Ended = excursion.HasEnded,
    };
}

internal sealed record EventFacts(string Stream, string Time, string? Type, string? Text, IReadOnlyDictionary<string, string> Fields)
{
    public static EventFacts Of(Statement happened) => new(happened.Stream, UnixNanos.Format(happened.TimeNanos), happened["type"], happened["text"], happened.Fields);
}

/// <summary>A declaration that bears on the interval, with its first reading there and how it differs from the one before.</summary>
internal sealed record DeclarationFacts(string Stream, string Time, string FirstReading, IReadOnlyDictionary<string, string> Fields, List<string> Changes)
{
    /// <summary>Whether more changed than the program's version.</summary>
    [JsonIgnore]
    public bool IsMaterial => Changes.Exists(change => !change.StartsWith("version ", StringComparison.Ordinal));

    public static DeclarationFacts Of(DeclarationInForce inForce) => new(
        inForce.Declaration.Stream,
        UnixNanos.Format(inForce.Declaration.TimeNanos),
        UnixNanos.Format(inForce.FirstNanos),
        inForce.Declaration.Fields,
        [.. inForce.Changes.Select(change => $"{change.Key} was {Quoted(change.Before)}, and is now {Quoted(change.After)}")]);

    private static string Quoted(string? text) => text is null ? "not set" : $"'{ChannelNames.Visible(text)}'";
}
