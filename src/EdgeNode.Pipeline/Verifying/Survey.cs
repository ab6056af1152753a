using EdgeNode.Codec;
using EdgeNode.Formats.Export;
using EdgeNode.Proofs;
using EdgeNode.Rules;

namespace EdgeNode.Pipeline.Verifying;

/// <summary>The readings under one declaration, or under none, that lie in the interval.</summary>
/// <param name="Declaration">The declaration.</param>
/// <param name="Limits">What they are held to.</param>
/// <param name="FirstNanos">The time of the first of them.</param>
internal sealed record Phase(Statement? Declaration, Limits Limits, long FirstNanos)
{
    public long Readings { get; set; }

    public static TimeSpan? StrictestMaxGap(IReadOnlyList<Phase> phases) => phases.Min(phase => phase.Limits.MaxGap);
}

/// <summary>How many of one channel's values in the interval are of each kind.</summary>
internal sealed class ColumnCounts
{
    public long Numbers { get; set; }

    public long Texts { get; set; }

    public long Failed { get; set; }

    public bool IsPresent => Numbers + Texts + Failed > 0;
}

/// <summary>What one pass over a stream of a verified proof shows, in the order of recording. All counts are of the interval.</summary>
internal sealed class Survey
{
    private readonly Tally[] origins = new Tally[(int)TimeOrigin.FileZoneAssumed + 1];
    private readonly List<ColumnCounts> counts = [];

    /// <param name="proof">The proof.</param>
    /// <param name="stream">One of its streams.</param>
    /// <param name="interval">What is counted.</param>
    /// <param name="given">The limits of every phase, or null for the declared ones.</param>
    public Survey(Proof proof, string stream, Stretch interval, Limits? given)
    {
        (Proof, Stream, Interval) = (proof, stream, interval);

        // The device's own word that a batch had an earlier anchor than the proof may show.
        ILookup<long?, Statement> earlierAnchors = proof.Events
            .Where(happened => happened.Stream == stream && happened["type"] == EventTypes.DatedAfterAnchor)
            .ToLookup(happened => happened.Number("batch"));
        List<int> places = [];
        long latest = long.MinValue;
        foreach (VerifiedBatch verified in proof.ReadBatches(stream))
        {
            long? earlierAnchor = EarlierAnchor(verified.Batch, earlierAnchors[verified.Batch.Number]);
            TelemetryReader rows = verified.Batch.ReadRows();
            Phase? phase = null;
            places.Clear();
            for (bool first = true; rows.Read(); first = false)
            {
                long time = rows.TimeNanos;
                NewLogs = first && verified.BeginsNewLog ? NewLogs.With(time) : NewLogs;
                IsInTimeOrder &= time >= latest;
                latest = time;
                if (interval.Contains(time))
                {
                    phase ??= EnterPhase(verified.Declaration, given, time);
                    Columns.Place(rows.Channels, places);
                    Count(rows.Values, places);
                    phase.Readings++;
                    origins[(int)verified.Batch.Origin] = this[verified.Batch.Origin].With(time);
                    AddLag(time, verified, earlierAnchor);
                }
            }

            Columns.Place(rows.Channels, places);
            PhaseOfBatch.Add(phase is null ? -1 : Phases.Count - 1);
        }
    }

    public Proof Proof { get; }

    public string Stream { get; }

    public Stretch Interval { get; }

    public Columns Columns { get; } = new();

    /// <summary>In the order of the log.</summary>
    public List<Phase> Phases { get; } = [];

    /// <summary>For each batch the index of its phase, or -1 when it has no reading in the interval.</summary>
    public List<int> PhaseOfBatch { get; } = [];

    public long Readings => Phases.Sum(phase => phase.Readings);

    public bool IsInTimeOrder { get; } = true;

    public LagCheck Lag { get; } = new();

    public Tally Unanchored { get; private set; }

    public Tally NewLogs { get; }

    public Tally this[TimeOrigin origin] => origins[(int)origin];

    public ColumnCounts CountsOf(int column) => column < counts.Count ? counts[column] : new ColumnCounts();

    /// <summary>Each log numbers its batches from 0, so an event is about a batch only if it also names times of that batch.</summary>
    private static long? EarlierAnchor(Batch batch, IEnumerable<Statement> events) =>
        events.Where(happened => batch.Measure().Overlaps(happened.FromNanos, happened.ToNanos)).Min(happened => happened.Number("anchor"));

    /// <summary>Taking the limits away does not end them: the last that were declared go on counting.</summary>
    private Phase EnterPhase(Statement? declaration, Limits? given, long timeNanos)
    {
        if (Phases is not [.., var last] || last.Declaration != declaration)
        {
            Limits own = given ?? (declaration is null ? new Limits() : DeclaredLimits.Read(declaration.Fields));
            Limits limits = own.Rules.Count == 0 && Phases is [.., { Limits.Rules.Count: > 0 } before] ? before.Limits : own;
            Phases.Add(new Phase(declaration, limits, timeNanos));
        }

        Lag.MaxLag = Phases[^1].Limits.MaxLag;
        return Phases[^1];
    }

    private void AddLag(long timeNanos, VerifiedBatch verified, long? earlierAnchor)
    {
        if (!verified.IsAnchored)
        {
            Unanchored = Unanchored.With(timeNanos);
            return;
        }

        bool wasAhead = earlierAnchor is { } earlier && new Stretch(earlier, timeNanos).Nanos > UnixNanos.From(LagCheck.MaxClockLead);
        Lag.Add(timeNanos, wasAhead ? earlierAnchor!.Value : verified.Anchor.TimeNanos);
    }

    private void Count(ReadOnlySpan<Value> values, List<int> places)
    {
        while (counts.Count < Columns.All.Count)
        {
            counts.Add(new ColumnCounts());
        }

        for (int i = 0; i < values.Length; i++)
        {
            ValueKind kind = values[i].Kind;
            ColumnCounts column = counts[places[i]];
            column.Numbers += kind is ValueKind.Number or ValueKind.Boolean ? 1 : 0;
            column.Texts += kind == ValueKind.Text ? 1 : 0;
            column.Failed += kind == ValueKind.Failed ? 1 : 0;
        }
    }
}
