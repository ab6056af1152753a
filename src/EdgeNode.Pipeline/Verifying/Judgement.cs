using System.Text.Json.Serialization;
using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Rules;

namespace EdgeNode.Pipeline.Verifying;

/// <summary>The answer to one rule.</summary>
/// <param name="Kind">What it rules on: complete, cover, limit, gap, missing or lag.</param>
/// <param name="Rule">The rule in words.</param>
/// <param name="Met">Whether the readings meet it.</param>
/// <param name="Finding">What was found, in a phrase.</param>
/// <param name="BreachCount">How often it is broken.</param>
internal sealed record Judgement(string Kind, string Rule, bool Met, string Finding, long BreachCount = 0)
{
    public string Stream { get; init; } = "";

    /// <summary>Worst first. For a limit they are all its excursions, those within the allowance too.</summary>
    public IReadOnlyList<StretchFacts> Breaches { get; init; } = [];

    /// <summary>The same for people.</summary>
    [JsonIgnore]
    public IEnumerable<string> Lines { get; init; } = [];

    /// <summary>The answers to all that is asked of a stream.</summary>
    public static List<Judgement> All(JudgedStream judged)
    {
        List<Judgement> all = judged.RequiresComplete ? [OnCompleteness(judged)] : [];
        all.AddRange(judged.Inquiry.HasInterval ? judged.Watched.Select(series => OnCover(judged, series)) : []);
        all.AddRange(judged.Rules.Select(applied => OnLimit(applied.Rule, applied.Series)));
        IEnumerable<Limits> limits = judged.Phases.Select(phase => phase.Limits);
        if (LengthsOf(limits.Select(one => one.MaxGap)) is { } gap)
        {
            all.AddRange(judged.Watched.Select(series => OnGaps(gap, series)));
        }

        if (limits.Min(one => one.MaxMissingPercent) is { } percent)
        {
            all.AddRange(judged.Watched.Select(series => OnMissing(percent, series)));
        }

        if (LengthsOf(limits.Select(one => one.MaxLag)) is { } lag)
        {
            all.Add(OnLag(lag, judged.Survey));
        }

        return all.ConvertAll(judgement => judgement with { Stream = judged.Stream });
    }

    private static string? LengthsOf(IEnumerable<TimeSpan?> lengths) =>
        string.Join(" or, as declared later, ", lengths.Where(length => length is not null).Select(length => Durations.Format(length!.Value)).Distinct()) is { Length: > 0 } text ? text : null;

    private static Judgement OnCompleteness(JudgedStream judged) => new(
        "complete",
        $"the proof holds all that was recorded for {Phrases.FromTo(judged.Interval)}",
        judged.Completeness.IsComplete,
        judged.Completeness is { IsComplete: true, AsOfNanos: { } asOf } ? $"so says the device's checkpoint of {Phrases.Time(asOf)}" : Phrases.WhyIncomplete(judged));

    private static Judgement OnCover(JudgedStream judged, WatchedSeries series)
    {
        (Stretch interval, GapCheck gaps) = (judged.Interval, series.Gaps);
        long allowedNanos = UnixNanos.From(Phase.StrictestMaxGap(judged.Phases) ?? default);
        bool covers = gaps.Values > 0 && gaps.Reach is { } values
            && (judged.Inquiry.FromNanos is null || new Stretch(interval.StartNanos, values.StartNanos).Nanos <= allowedNanos)
            && (judged.Inquiry.ToNanos is null || new Stretch(values.EndNanos, interval.EndNanos).Nanos <= allowedNanos);
        return new Judgement(
            "cover",
            $"{(series.Name is null ? "readings cover" : $"{series.Name} covers")} {Phrases.FromTo(interval)}",
            covers,
            gaps.Reach is not { } reach ? "the proof has no such value"
                : $"{(covers ? "" : "not covered: ")}{(gaps.Values == 0 ? "none lies in the interval; " : "")}the values run from {Phrases.FromTo(reach)}");
    }

    private static Judgement OnLimit(AppliedRule applied, WatchedSeries series)
    {
        RuleCheck check = applied.Check;
        string unit = applied.Channel.Unit.Length == 0 ? "" : " " + applied.Channel.Unit;
        string outside = check.ExcursionCount == 0 ? "" : $"{Words.Count(check.ExcursionCount, "excursion")}, {Phrases.Length(check.NanosOutside)} in all; ";
        string period = check.Rule.Period == Period.Day ? "day" : "hour";
        string finding = check switch
        {
            { Values: 0 } => $"{outside}there is no value to check",
            MeanCheck { Periods: 0 } => $"{outside}no {period} has 75% of its data",
            MeanCheck mean => $"{outside}{Words.Count(mean.Periods, period)} from {mean.LeastMean} to {mean.GreatestMean}{unit}"
                + (mean.Gaps.Count == 0 ? "" : $"; {Phrases.Length(mean.Gaps.Sum(gap => gap.Nanos))} in {period}s with too little data"),
            _ => $"{outside}{Words.Count(check.Values, "value")} from {check.Least} to {check.Greatest}{unit}; longest gap {Phrases.Length(series.Gaps.Longest.Nanos)}",
        };
        string Line(Excursion excursion)
        {
            string length = excursion.HasEnded ? Phrases.Length(excursion.Time.Nanos) : $"at least {Phrases.Length(excursion.Time.Nanos)} (no later reading)";
            string peak = excursion.Peak.Kind == ValueKind.Failed ? "the values were discarded by the declared min or max" : $"peak {excursion.Peak}{unit}";
            return $"{UnixNanos.Format(excursion.Time.StartNanos)}  too {(excursion.Side > 0 ? "high" : "low")} for {length}, {peak}";
        }

        return new Judgement("limit", check.Rule.Text, check.IsMet, finding, check.Breaches)
        {
            Breaches = [.. check.Excursions.Select(StretchFacts.Of)],
            Lines = WithRest(check.Excursions.Select(Line), check.ExcursionCount - check.Excursions.Count),
        };
    }

    /// <summary>For a rule on a mean, periods with too little data are gaps too.</summary>
    private static Judgement OnGaps(string allowed, WatchedSeries series)
    {
        GapCheck gaps = series.Gaps;
        MeanCheck? mean = series.Rules.Select(rule => rule.Check).OfType<MeanCheck>().MaxBy(check => check.GapsTooLong);
        List<Stretch> lacking = [.. mean?.Gaps.Take((int)Math.Min(mean.GapsTooLong, int.MaxValue)) ?? []];
        long count = gaps.Breaches + (mean?.GapsTooLong ?? 0);
        string finding = gaps.Values == 0 ? "there is no value at all" : $"{(count == 0 ? "" : Words.Count(count, "longer gap") + "; ")}the longest is {Phrases.Length(gaps.Longest.Nanos)}";
        string Line(Stretch gap, string what) => $"{UnixNanos.Format(gap.StartNanos)}  {what} for {Phrases.Length(gap.Nanos)}";
        return new Judgement("gap", $"no gap{(series.Name is null ? "" : $" in {series.Name}")} longer than {allowed}", count == 0 && gaps.Values > 0, finding, count)
        {
            Breaches = [.. gaps.TooLong.Concat(lacking).Select(StretchFacts.Of)],
            Lines = WithRest(gaps.TooLong.Select(gap => Line(gap, "no value")).Concat(lacking.Select(gap => Line(gap, "too little data"))), count - gaps.TooLong.Count - lacking.Count),
        };
    }

    private static Judgement OnMissing(decimal percent, WatchedSeries series)
    {
        MissingCheck missing = series.Missing;
        bool isMet = missing.IsWithin(percent);
        string rule = FormattableString.Invariant($"at most {percent}% of {series.Name ?? "the readings"} missing");
        return new Judgement("missing", rule, isMet, $"{missing.Missing:N0} of {Words.Count(missing.Readings, "reading")} have no value", isMet ? 0 : missing.Missing);
    }

    private static Judgement OnLag(string allowed, Survey survey)
    {
        (Tally late, Tally early) = (survey.Lag.Late, survey.Lag.DatedAfterAnchor);
        long count = late.Count + early.Count + survey.Unanchored.Count;
        string finding = survey.Unanchored.Count > 0 ? $"{Words.Count(survey.Unanchored.Count, "reading")} not anchored"
            : survey.Lag.Greatest is not { } lag ? "there is no reading to check"
            : late.Count > 0 ? $"{Words.Count(late.Count, "reading")} anchored later, the first of {UnixNanos.Format(late.FirstNanos)}; the greatest lag is {Phrases.Length(lag.Nanos)}"
            : early.Count > 0 ? $"{Words.Count(early.Count, "reading")} dated after their own anchor"
            : $"the greatest lag is {Phrases.Length(Math.Max(0, lag.Nanos))}";
        return new Judgement("lag", $"each reading anchored within {allowed}", count == 0 && survey.Lag.Greatest is not null, finding, count);
    }

    private static IEnumerable<string> WithRest(IEnumerable<string> lines, long more) => more > 0 ? lines.Append($"and {more:N0} more") : lines;
}
