using EdgeNode.Codec;
using EdgeNode.Proofs;
using EdgeNode.Rules;

namespace EdgeNode.Pipeline.Verifying;

/// <summary>One stream of a verified proof, held to an inspector's limits or to its declared ones, in bounded memory.</summary>
internal sealed class JudgedStream
{
    /// <param name="proof">The proof.</param>
    /// <param name="stream">One of its streams.</param>
    /// <param name="inquiry">What is asked.</param>
    /// <exception cref="RuleException">A rule's channel is ambiguous, or in another unit.</exception>
    public JudgedStream(Proof proof, string stream, Inquiry inquiry)
    {
        (Proof, Stream, Inquiry) = (proof, stream, inquiry);
        Span = proof.PlacesOf(stream).Aggregate(default(RowSpan), (sum, place) => sum.With(place.Span));
        UsesDeclaredLimits = inquiry.Limits.IsEmpty && proof.PlacesOf(stream).Any(place => place.Declaration is { } declared && !DeclaredLimits.Read(declared.Fields).IsEmpty);
        RequiresComplete = inquiry.RequiresComplete || UsesDeclaredLimits;
        Interval = ChooseInterval();
        Completeness = proof.CompletenessOf(stream, Interval.StartNanos, Interval.EndNanos);
        Survey = new Survey(proof, stream, Interval, inquiry.Limits.IsEmpty ? null : inquiry.Limits);
        Phases = Survey.Phases.Count > 0 ? Survey.Phases : [new Phase(null, inquiry.Limits, Interval.StartNanos)];
        Declaration = Phases[^1].Declaration ?? proof.PlacesOf(stream).Last().Declaration;
        Rows = new WatchedSeries(-1, null, Interval, Phases);
        foreach (Rule rule in Phases.SelectMany(phase => phase.Limits.Rules).Distinct())
        {
            Watch(rule);
        }

        WatchedSeries[] all = [Rows, .. Channels];
        int?[] columns = [.. all.Select(series => series == Rows ? (int?)null : series.Column)];
        TimeOrder.Read(Survey, columns, (time, index, value, phase) => all[index].Add(time, value, phase));
        Array.ForEach(all, series => series.Finish());
    }

    public Proof Proof { get; }

    public string Stream { get; }

    public Inquiry Inquiry { get; }

    /// <summary>All the stream's rows in the proof.</summary>
    public RowSpan Span { get; }

    public bool UsesDeclaredLimits { get; }

    public bool RequiresComplete { get; }

    /// <summary>What is judged.</summary>
    public Stretch Interval { get; }

    public Completeness Completeness { get; }

    public Survey Survey { get; }

    /// <summary>There is at least one.</summary>
    public IReadOnlyList<Phase> Phases { get; }

    /// <summary>The last declaration that bears on the interval.</summary>
    public Statement? Declaration { get; }

    /// <summary>The rows that hold any value at all.</summary>
    public WatchedSeries Rows { get; }

    /// <summary>The channels that have rules.</summary>
    public List<WatchedSeries> Channels { get; } = [];

    /// <summary>The rules in the order in which they were given, each with its channel.</summary>
    public List<(AppliedRule Rule, WatchedSeries Series)> Rules { get; } = [];

    /// <summary>The inspector's rules whose channel this stream does not have.</summary>
    public List<Rule> Unmatched { get; } = [];

    /// <summary>The series to which the limits on gaps, cover and missing values apply.</summary>
    public IReadOnlyList<WatchedSeries> Watched => Channels.Count > 0 ? Channels : [Rows];

    /// <summary>The readings that no rule on values was in force for.</summary>
    public long Unjudged => Phases.Where(phase => phase.Limits.Rules.Count == 0).Sum(phase => phase.Readings);

    /// <summary>Failed reads and texts where a rule wants a number. With no rule, the failed reads of all channels.</summary>
    public long FailedReads => Channels.Count > 0
        ? Channels.Where(series => series.Column >= 0).Select(series => Survey.CountsOf(series.Column)).Sum(counts => counts.Failed + counts.Texts)
        : Enumerable.Range(0, Survey.Columns.All.Count).Sum(column => Survey.CountsOf(column).Failed);

    public IEnumerable<Statement> Events => Proof.Events.Where(happened => (happened.Stream == Stream || happened.Stream == Checkpoint.DeviceTree)
        && !(happened.ToNanos < Inquiry.FromNanos || happened.FromNanos > Inquiry.ToNanos));

    /// <summary>Those that bear on the interval, in the order of the log.</summary>
    public IEnumerable<DeclarationInForce> Declarations
    {
        get
        {
            Statement? before = null;
            foreach (Phase phase in Phases)
            {
                if (phase.Declaration is { } declared)
                {
                    yield return new DeclarationInForce(declared, before, phase.FirstNanos);
                    before = declared;
                }
            }
        }
    }

    public bool HasRulesOn(int column) => Channels.Exists(series => series.Column == column);

    /// <summary>
    /// An end that the inspector leaves open is the one that the proof was made for. Unless the proof must be complete, it is
    /// drawn in to the readings, as it is when the proof names none.
    /// </summary>
    private Stretch ChooseInterval()
    {
        ProofSubject subject = Proof.Subject;
        long start = Inquiry.FromNanos ?? (RequiresComplete && subject.FromNanos != long.MinValue ? subject.FromNanos : Math.Max(subject.FromNanos, Span.EarliestNanos));
        long end = Inquiry.ToNanos ?? (RequiresComplete && subject.ToNanos != long.MaxValue ? subject.ToNanos : Math.Min(subject.ToNanos, Span.LatestNanos));
        return Inquiry.ToNanos is null ? new Stretch(start, Math.Max(start, end)) : new Stretch(Math.Min(start, end), end);
    }

    /// <summary>Only channels with a value in the interval can make a name ambiguous, so what else the proof holds changes no verdict.</summary>
    private void Watch(Rule rule)
    {
        IReadOnlyList<Channel> all = Survey.Columns.All;
        int[] present = [.. Enumerable.Range(0, all.Count).Where(index => Survey.CountsOf(index).IsPresent)];
        int found = rule.FindChannel([.. present.Select(index => all[index])]);
        int column = found >= 0 ? present[found] : rule.FindChannel(all);
        if (column < 0 && !UsesDeclaredLimits)
        {
            Unmatched.Add(rule);
            return;
        }

        Channel channel = column >= 0 ? all[column] : new Channel(rule.Channel, rule.Unit.Length > 0 ? rule.Unit : "°C");
        WatchedSeries? series = Channels.Find(known => known.Column == column && known.Name == channel.Name);
        if (series is null)
        {
            series = new WatchedSeries(column, channel.Name, Interval, Phases);
            Channels.Add(series);
        }

        TimeZoneInfo zone = rule.Statistic == Statistic.EachValue ? TimeZoneInfo.Utc : Inquiry.Zone ?? Inquiry.ZoneOf(Declaration);
        series.Rules.Add(new AppliedRule(rule, channel, Phases, zone));
        Rules.Add((series.Rules[^1], series));
    }
}
