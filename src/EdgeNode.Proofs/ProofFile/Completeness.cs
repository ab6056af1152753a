namespace EdgeNode.Proofs;

/// <summary>Why a proof cannot be said to hold all that the device recorded for an interval.</summary>
public enum Incompleteness
{
    /// <summary>It does hold all.</summary>
    None,

    /// <summary>It does not end with an anchored checkpoint, as no proof of version 1 does.</summary>
    NoCheckpoint,

    /// <summary>The device recorded readings or events for the interval that the proof leaves closed.</summary>
    LeftOut,

    /// <summary>Its last checkpoint, or the anchor of that, is before the interval's end.</summary>
    EndsEarly,

    /// <summary>The device began a new log, as after a restore, and nothing shows how far the one before went.</summary>
    NewLog,
}

/// <summary>Whether a proof holds all that the device had recorded of one stream for an interval, as of the proof's last anchor.</summary>
public sealed class Completeness
{
    internal Completeness(ProofWalk walk, string stream, long fromNanos, long toNanos)
    {
        OpenedTree tree = walk.Trees.Single(opened => opened.Stream == stream);
        if (walk.HasUnanchored || !tree.IsCheckpointed || !walk.Trees[0].IsCheckpointed)
        {
            Cause = Incompleteness.NoCheckpoint;
            return;
        }

        // Anyone can anchor an old head again, so the anchor's time alone does not show how far the record had come.
        (Checkpoint last, int anchor) = walk.Checkpoints[^1];
        AsOfNanos = Math.Min(last.TimeNanos, walk.Anchors[anchor].TimeNanos);

        int before = tree.ClosedBeforeFirstBatch ?? 0;
        foreach (List<TreeNode> closed in (List<TreeNode>[])[tree.Closed[..before], tree.Closed[before..], walk.Trees[0].Closed])
        {
            if (closed.FindAll(node => node.Overlaps(fromNanos, toNanos)) is { Count: > 0 } hidden)
            {
                Note(Incompleteness.LeftOut, Math.Max(fromNanos, hidden.Min(node => node.EarliestNanos)), Math.Min(toNanos, hidden.Max(node => node.LatestNanos)));
            }
        }

        if (AsOfNanos < toNanos)
        {
            Note(Incompleteness.EndsEarly, Math.Max(fromNanos, AsOfNanos.Value), toNanos);
        }

        bool Meets(ProofWalk.Place place) => place.Stream == stream && place.Span.Overlaps(fromNanos, toNanos);
        if (fromNanos < last.SinceNanos || walk.Batches.Take(walk.FirstBatchOfLastLog).Any(Meets))
        {
            Cause = Cause == Incompleteness.None ? Incompleteness.NewLog : Cause;
        }

        if (IsComplete && walk.Batches.FindAll(Meets) is [var first, ..] shown)
        {
            long lagAtStart = AnchorTime(walk, tree.FirstCheckpointAnchor) - AnchorTime(walk, first.Anchor);
            long lagAtEnd = AnchorTime(walk, ClosingAnchor(walk, stream, toNanos)) - Math.Max(toNanos, AnchorTime(walk, shown[^1].Anchor));
            CheckpointLagNanos = Math.Max(0, Math.Max(lagAtStart, lagAtEnd));
        }
    }

    /// <summary>Whether nothing is left out.</summary>
    public bool IsComplete => Cause == Incompleteness.None;

    /// <summary>The first reason for which that cannot be said.</summary>
    public Incompleteness Cause { get; private set; }

    /// <summary>The time up to which the proof accounts for the record. What the device recorded later is not in it.</summary>
    public long? AsOfNanos { get; }

    /// <summary>The stretches of the interval that are known not to be shown.</summary>
    internal List<(long FromNanos, long ToNanos)> NotShown { get; } = [];

    /// <summary>How much later than the readings at the interval's two ends the device's account of those ends was anchored.</summary>
    internal long CheckpointLagNanos { get; }

    private static long AnchorTime(ProofWalk walk, int? anchor) => walk.Anchors[anchor!.Value].TimeNanos;

    /// <summary>The index of the first anchor that shows that the stream has nothing more up to a time.</summary>
    private static int ClosingAnchor(ProofWalk walk, string stream, long toNanos)
    {
        int ofCheckpoint = walk.Checkpoints.First(one => Math.Min(one.Statement.TimeNanos, AnchorTime(walk, one.Anchor)) >= toNanos).Anchor;

        // A batch from after the interval serves as well: its number follows on, or else a checkpoint comes with its anchor.
        ProofWalk.Place? later = walk.Batches.Skip(walk.FirstBatchOfLastLog)
            .FirstOrDefault(place => place.Stream == stream && Math.Min(place.Span.LatestNanos, AnchorTime(walk, place.Anchor)) >= toNanos);
        return Math.Min(ofCheckpoint, later?.Anchor ?? ofCheckpoint);
    }

    private void Note(Incompleteness cause, long fromNanos, long toNanos)
    {
        Cause = Cause == Incompleteness.None ? cause : Cause;
        if (!NotShown.Exists(known => known.FromNanos <= fromNanos && known.ToNanos >= toNanos))
        {
            NotShown.Add((fromNanos, toNanos));
        }
    }
}
