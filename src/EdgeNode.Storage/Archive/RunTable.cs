using System.Security.Cryptography;
using EdgeNode.Proofs;

namespace EdgeNode.Storage.Archive;

/// <summary>Gathers appended batches into runs, and keeps the runs that were last read.</summary>
internal sealed class RunTable(VolumeSet volumes)
{
    /// <summary>A proof reads the last 32 batches of every stream, so this holds 32 seals of a home's sensors.</summary>
    private const int MaxCachedBytes = 1 << 20;
    private const int MaxCachedRuns = 64;

    private readonly byte[] saltSeed = RandomNumberGenerator.GetBytes(BatchRun.SeedBytes);
    private readonly List<BatchRun> cached = [];
    private BatchRun? open;

    public byte[] SaltFor(long position) => BatchRun.Salt(saltSeed, position);

    /// <summary>Adds the batch that follows a log as it stands.</summary>
    public void Append(LogEntry log, Batch batch)
    {
        if (open is null)
        {
            // Only the runs of the newest commit are read again soon, by the trees and the outbox.
            cached.RemoveAll(run => run.Log == log.Id);
        }

        if (open is null || open.Log != log.Id || open.End != log.Size || !open.HasRoomFor(batch))
        {
            Flush();
            open = new BatchRun(log.Id, log.Frontier.Clone(), saltSeed);
        }

        open.Add(batch);
    }

    /// <summary>Writes the run that is being gathered. It comes before each commit.</summary>
    public void Flush()
    {
        if (open is not null)
        {
            volumes.Active.PutTightly(Tables.Runs, Tables.Key(open.Log, open.End - 1), open.ToRow());
            Remember(open);
            open = null;
        }
    }

    /// <summary>The run with a position, or null when the volume has none.</summary>
    public BatchRun? Find(int volume, LogId log, long position)
    {
        if (open?.Holds(log, position) == true)
        {
            return open;
        }

        if (cached.FindLast(run => run.Holds(log, position)) is { } known)
        {
            return known;
        }

        if (volumes[volume].Seek(Tables.Runs, Tables.Key(log), Tables.Key(log, position), 1) is not [var row] || BatchRun.StartOf(row.Value) > position)
        {
            return null;
        }

        BatchRun stored = BatchRun.Parse(log, row.Value);
        return stored.Holds(log, position) ? Remember(stored) : null;
    }

    /// <summary>So that an audit reads the disk.</summary>
    public void ForgetCached() => cached.Clear();

    private BatchRun Remember(BatchRun run)
    {
        while (cached.Count == MaxCachedRuns || (cached.Count > 0 && cached.Sum(other => other.Bytes) + run.Bytes > MaxCachedBytes))
        {
            cached.RemoveAt(0);
        }

        cached.Add(run);
        return run;
    }
}
