using EdgeNode.Chain;
using EdgeNode.Proofs;

namespace EdgeNode.Storage.Archive;

/// <summary>How far the trees of one log have come.</summary>
internal sealed class LogTrees
{
    /// <summary>The position from which they hold the log's batches.</summary>
    public long First { get; init; }

    /// <summary>The position of the next batch to enter.</summary>
    public long Next { get; set; }

    public int Count { get; set; }

    /// <summary>Positions plus one, or 0 with no checkpoint yet.</summary>
    public long FirstCheckpointEnd { get; set; }

    public long LastCheckpointEnd { get; set; }

    /// <summary>The latest time of any reading in them.</summary>
    public long LatestNanos { get; set; } = long.MinValue;

    /// <summary>As in a <see cref="Checkpoint"/>. It is the greatest time until the batch at <see cref="SinceAnchorOf"/> has an anchor.</summary>
    public long SinceNanos { get; set; } = long.MinValue;

    public long SinceAnchorOf { get; set; }

    public static LogTrees Read(ref WireReader reader) => new()
    {
        First = reader.ReadLong(),
        Next = reader.ReadLong(),
        Count = reader.ReadInt(),
        FirstCheckpointEnd = reader.ReadLong(),
        LastCheckpointEnd = reader.ReadLong(),
        SinceAnchorOf = reader.ReadLong(),
        LatestNanos = reader.ReadInt64(),
        SinceNanos = reader.ReadInt64(),
    };

    public void Write(WireWriter writer)
    {
        foreach (long number in (long[])[First, Next, Count, FirstCheckpointEnd, LastCheckpointEnd, SinceAnchorOf])
        {
            writer.WriteLong(number);
        }

        writer.WriteInt64(LatestNanos);
        writer.WriteInt64(SinceNanos);
    }

    /// <summary>Notes that readings from before a position are not in the trees. Its anchor will bound their times.</summary>
    public void LoseBefore(long position) => (SinceNanos, SinceAnchorOf) = (long.MaxValue, position);
}
