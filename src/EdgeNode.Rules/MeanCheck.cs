using EdgeNode.Codec;

namespace EdgeNode.Rules;

/// <summary>
/// Holds the mean, or the mean kinetic temperature, of each day or hour to a rule's bounds. A period is judged once a value of a
/// later one has come, and only if its values stand for 75% of it.
/// </summary>
public sealed class MeanCheck : RuleCheck
{
    private readonly TimeZoneInfo zone;
    private readonly ValueWeights weights;
    private readonly WorstList<Stretch> gaps = GapCheck.NewList();
    private readonly long? maxGapNanos;
    private Stretch period;
    private WeightedMean? low;
    private WeightedMean? high;
    private int discardedSide;
    private long? firstNanos;

    /// <summary>The end of the last period that had enough data.</summary>
    private long? coveredToNanos;
    private long? firstCoveredNanos;

    /// <inheritdoc cref="RuleCheck.For"/>
    public MeanCheck(Rule rule, TimeZoneInfo zone, TimeSpan? maxGap = null)
        : base(rule)
    {
        this.zone = zone;
        maxGapNanos = maxGap is { } gap ? UnixNanos.From(gap) : null;
        weights = new ValueWeights(maxGapNanos ?? 0);
    }

    /// <summary>How many periods were judged.</summary>
    public long Periods { get; private set; }

    /// <summary>The last period that was judged, if its mean was outside.</summary>
    public Excursion? LastExcursion { get; private set; }

    /// <summary>The least mean of a period, to four decimals.</summary>
    public Value? LeastMean { get; private set; }

    /// <summary>The greatest mean of a period, to four decimals.</summary>
    public Value? GreatestMean { get; private set; }

    /// <summary>After <see cref="RuleCheck.Finish"/>: the runs of periods with too little data, longest first, up to 10,000.</summary>
    public IReadOnlyList<Stretch> Gaps => gaps.WorstFirst;

    /// <summary>How many of those runs are longer than the longest gap allowed.</summary>
    public long GapsTooLong { get; private set; }

    /// <inheritdoc/>
    public override bool IsMet => Periods > 0 && Breaches == 0;

    private protected override void Judge(Instant instant, long? nextNanos)
    {
        if (low is null || high is null || instant.TimeNanos >= period.EndNanos)
        {
            ClosePeriod(long.MaxValue);
            period = Calendar.PeriodAt(instant.TimeNanos, Rule.Period, zone);
            firstNanos ??= instant.TimeNanos;
            (low, high) = (new WeightedMean(Rule), new WeightedMean(Rule));
        }

        long? stepNanos = nextNanos is { } next ? new Stretch(instant.TimeNanos, next).Nanos : null;
        long weight = Math.Min(weights.Next(stepNanos), period.Nanos);
        discardedSide = instant.DiscardedSide != 0 ? instant.DiscardedSide : discardedSide;
        if (instant is { Least: { } least, Greatest: { } greatest })
        {
            low.Add(least, weight);
            high.Add(greatest, weight);
        }
    }

    private protected override void End(Stretch interval)
    {
        ClosePeriod(interval.EndNanos);
        AddGap(interval.StartNanos, firstCoveredNanos ?? interval.EndNanos);
        AddGap(coveredToNanos ?? interval.EndNanos, interval.EndNanos);
    }

    private static bool IsEnough(long weight, long nanos) => (Int128)weight * 4 >= (Int128)nanos * 3;

    private void ClosePeriod(long endNanos)
    {
        if (low is null || high is null)
        {
            return;
        }

        // A period that the first value or the interval's end cuts short is no gap if what is left of it has its data.
        var part = new Stretch(Math.Max(period.StartNanos, firstNanos!.Value), Math.Min(period.EndNanos, endNanos));
        bool isJudged = IsEnough(low.Weight, period.Nanos);
        if (isJudged || IsEnough(low.Weight, part.Nanos))
        {
            firstCoveredNanos ??= isJudged ? period.StartNanos : part.StartNanos;
            AddGap(coveredToNanos ?? period.StartNanos, period.StartNanos);
            coveredToNanos = period.EndNanos;
        }

        LastExcursion = isJudged ? JudgeMean(low, high) : null;
        LastExcursion ??= discardedSide == 0 ? null : new Excursion(period, discardedSide, Value.Failed, HasEnded: true);
        if (LastExcursion is not null)
        {
            Count(LastExcursion, isBreach: true);
        }

        (low, high, discardedSide) = (null, null, 0);
    }

    private Excursion? JudgeMean(WeightedMean least, WeightedMean greatest)
    {
        Periods++;
        LeastMean = NumberValues.Lesser(LeastMean, least.Rounded);
        GreatestMean = NumberValues.Greater(GreatestMean, greatest.Rounded);
        int strict = Rule.IsStrict ? 1 : 0;
        return Rule.Highest is { } highest && greatest.CompareTo(highest) > -strict ? new Excursion(period, 1, greatest.Rounded, HasEnded: true)
            : Rule.Lowest is { } lowest && least.CompareTo(lowest) < strict ? new Excursion(period, -1, least.Rounded, HasEnded: true)
            : null;
    }

    private void AddGap(long startNanos, long endNanos)
    {
        var gap = new Stretch(startNanos, endNanos);
        if (gap.Nanos > 0)
        {
            gaps.Add(gap);
            GapsTooLong += gap.Nanos > maxGapNanos ? 1 : 0;
        }
    }
}
