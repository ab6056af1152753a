using System.Text.Json.Nodes;
using EdgeNode.Codec;
using EdgeNode.Core;

namespace EdgeNode.Cli.Commands;

/// <summary>The answer to one rule.</summary>
/// <param name="Kind">What it rules on: cover, limit, gap or lag.</param>
/// <param name="Rule">The rule in words.</param>
/// <param name="IsMet">Whether the readings meet it.</param>
/// <param name="Finding">What was found, in a phrase.</param>
internal sealed record Judgement(string Kind, string Rule, bool IsMet, string Finding)
{
    /// <summary>The breaches that are listed, each as a line and as JSON.</summary>
    public IEnumerable<(string Line, JsonObject Json)> Breaches { get; init; } = [];

    public long BreachCount { get; init; }

    /// <summary>The answers to all the rules that were given.</summary>
    public static List<Judgement> All(Findings findings) =>
    [
        .. findings.Rules.HasInterval ? findings.Watched.Select(series => OnCover(findings, series.Channel, series.Gaps)) : [],
        .. findings.Limits.Select(OnLimit),
        .. findings.Rules.MaxGapNanos is { } gap ? findings.Watched.Select(series => OnGaps(gap, series.Channel, series.Gaps)) : [],
        .. findings.Rules.MaxLagNanos is { } lag ? [OnLag(lag, findings.Survey)] : Array.Empty<Judgement>(),
    ];

    public static JsonObject ToJson(Stretch stretch) => new()
    {
        ["start"] = UnixNanos.Format(stretch.StartNanos),
        ["end"] = UnixNanos.Format(stretch.EndNanos),
        ["seconds"] = (decimal)stretch.Nanos / UnixNanos.PerSecond,
    };

    public static string FromTo(Stretch stretch) => $"{UnixNanos.Format(stretch.StartNanos)} to {UnixNanos.Format(stretch.EndNanos)}";

    private static Judgement OnCover(Findings findings, string? channel, Gaps gaps) => new(
        "cover",
        $"{(channel is null ? "readings cover" : $"{channel} covers")} {FromTo(findings.Interval)}",
        gaps.Covers,
        gaps.Reach is not { } reach ? "the proof has no such value"
            : $"{(gaps.Covers ? "" : "not covered: ")}{(gaps.Values == 0 ? "none lies in the interval; " : "")}the values run from {FromTo(reach)}");

    private static Judgement OnLimit(LimitCheck check)
    {
        string unit = check.Channel.Unit.Length == 0 ? "" : " " + check.Channel.Unit;
        long count = check.Excursions.Count;
        string outside = count == 0 ? "" : $"{Words.Count(count, "excursion")}, {Stretch.Format(check.NanosOutside)} in all; ";
        string finding = check.Gaps.Values == 0 ? "there is no value to check"
            : $"{outside}{Words.Count(check.Gaps.Values, "value")} from {check.Lowest} to {check.Highest}{unit}; longest gap {check.Gaps.Longest.Length}";
        return new Judgement("limit", check.Limit.Text, count == 0 && check.Gaps.Values > 0, finding)
        {
            BreachCount = count,
            Breaches = check.Excursions.Listed.Select(excursion =>
            {
                string side = excursion.Side > 0 ? "high" : "low";
                JsonObject json = ToJson(excursion.Time);
                (json["side"], json["peak"], json["ended"]) = (side, JsonNode.Parse(excursion.Peak.ToString()), excursion.HasEnded);
                string length = excursion.HasEnded ? excursion.Time.Length : $"at least {excursion.Time.Length} (no later reading)";
                return ($"{UnixNanos.Format(excursion.Time.StartNanos)}  too {side} for {length}, peak {excursion.Peak}{unit}", json);
            }),
        };
    }

    private static Judgement OnGaps(long maxNanos, string? channel, Gaps gaps) => new(
        "gap",
        $"no gap{(channel is null ? "" : $" in {channel}")} longer than {Stretch.Format(maxNanos)}",
        gaps.TooLong.Count == 0 && gaps.Values > 0,
        gaps.Values == 0 ? "there is no value at all"
            : $"{(gaps.TooLong.Count == 0 ? "" : Words.Count(gaps.TooLong.Count, "longer gap") + "; ")}the longest is {gaps.Longest.Length}")
    {
        BreachCount = gaps.TooLong.Count,
        Breaches = gaps.TooLong.Listed.Select(gap => ($"{UnixNanos.Format(gap.StartNanos)}  no value for {gap.Length}", ToJson(gap))),
    };

    // A reading that is dated after its anchor would otherwise pass any limit on lag.
    private static Judgement OnLag(long maxNanos, Survey survey) => new(
        "lag",
        $"each reading anchored within {Stretch.Format(maxNanos)}",
        survey.AnchoredLate.Count + survey.DatedAfterAnchor.Count == 0 && survey.GreatestLag is not null,
        survey.GreatestLag is not { } lag ? "there is no reading to check"
            : survey.AnchoredLate is { Count: > 0 } late
                ? $"{Words.Count(late.Count, "reading")} anchored later, the first of {UnixNanos.Format(late.FirstNanos)}; the greatest lag is {lag.Length}"
            : survey.DatedAfterAnchor is { Count: > 0 } early ? $"{Words.Count(early.Count, "reading")} dated after their own anchor"
            : $"the greatest lag is {lag.Length}")
    {
        BreachCount = survey.AnchoredLate.Count + survey.DatedAfterAnchor.Count,
    };
}
