using EdgeNode.Codec;
using EdgeNode.Formats.Export;
using EdgeNode.Proofs;

namespace EdgeNode.Cli.Commands;

/// <summary>Some readings: how many, and the time of the first.</summary>
internal readonly record struct Tally(long Count, long FirstNanos)
{
    public Tally With(long timeNanos) => new(Count + 1, Count == 0 ? timeNanos : FirstNanos);
}

/// <summary>What one pass over a verified proof shows, in the order of recording. Lags and tallies are of the interval asked for.</summary>
internal sealed class Survey
{
    /// <summary>How far a device's clock may run ahead of the validators' before a reading counts as dated after its anchor.</summary>
    public const long MaxClockLeadNanos = 60 * UnixNanos.PerSecond;

    private readonly Rules rules;
    private readonly Tally[] origins = new Tally[(int)TimeOrigin.FileZoneAssumed + 1];

    public Survey(Proof proof, Rules rules)
    {
        this.rules = rules;
        List<int> places = [];
        foreach (VerifiedBatch verified in proof.ReadBatches())
        {
            TelemetryReader rows = verified.Batch.ReadRows();
            for (bool first = true; rows.Read(); first = false)
            {
                NewLogs = first && verified.BeginsNewLog ? NewLogs.With(rows.TimeNanos) : NewLogs;
                Add(rows.TimeNanos, verified);
            }

            places.Clear();
            Columns.Place(rows.Channels, places);
            Batches++;
        }
    }

    public Columns Columns { get; } = new();

    public int Batches { get; }

    /// <summary>All rows of the proof.</summary>
    public RowSpan Span { get; private set; }

    public long InInterval => origins.Sum(tally => tally.Count);

    public bool IsInTimeOrder { get; private set; } = true;

    /// <summary>From a reading to its anchor.</summary>
    public Stretch? GreatestLag { get; private set; }

    public Tally AnchoredLate { get; private set; }

    public Tally DatedAfterAnchor { get; private set; }

    public Tally NewLogs { get; }

    public Tally this[TimeOrigin origin] => origins[(int)origin];

    private void Add(long timeNanos, VerifiedBatch verified)
    {
        IsInTimeOrder &= Span.Rows == 0 || timeNanos >= Span.LatestNanos;
        Span = Span.With(timeNanos);
        if (!rules.Includes(timeNanos))
        {
            return;
        }

        var lag = new Stretch(timeNanos, verified.Anchor.TimeNanos);
        long nanos = lag.Nanos;
        origins[(int)verified.Batch.Origin] = this[verified.Batch.Origin].With(timeNanos);
        GreatestLag = GreatestLag?.Nanos >= nanos ? GreatestLag : lag;
        AnchoredLate = nanos > rules.MaxLagNanos ? AnchoredLate.With(timeNanos) : AnchoredLate;
        DatedAfterAnchor = nanos < -MaxClockLeadNanos ? DatedAfterAnchor.With(timeNanos) : DatedAfterAnchor;
    }
}
