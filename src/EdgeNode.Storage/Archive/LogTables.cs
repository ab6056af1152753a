using EdgeNode.Chain;
using EdgeNode.Proofs;

namespace EdgeNode.Storage.Archive;

/// <summary>
/// The logs that the store holds, its device's own and a gateway's copies alike: their batches and their trees. Version 0.1.0
/// wrote a row for each batch and one for its nodes. Those are read wherever no run has the position.
/// </summary>
internal sealed class LogTables(VolumeSet volumes, RunTable runs)
{
    public LogEntry? Find(LogId log) => volumes.Active.Get(Tables.Logs, Tables.Key(log)) is { } value ? Decode(value) : null;

    public LogEntry this[LogId log] => Find(log) ?? throw new DamageException($"The store has lost log {log}.");

    /// <summary>The logs of one device, oldest first, or of all.</summary>
    public List<LogEntry> Of(Hash160? device) =>
        [.. volumes.Active.Scan(Tables.Logs, device?.AsSpan().ToArray() ?? []).Select(row => Decode(row.Value)).OrderBy(entry => entry.Ordinal)];

    public LogEntry Begin(LogId log) => new(log, Of(log.Device).Count, new Frontier(), [], []);

    public void Save(LogEntry entry) => volumes.Active.Put(Tables.Logs, Tables.Key(entry.Id), WireWriter.ToArray(entry.Write));

    /// <summary>Appends a batch. The caller saves the entry after the last.</summary>
    public void Append(LogEntry log, Batch batch)
    {
        runs.Append(log, batch);
        Extend(log, volumes.Active.Number, batch.LeafHash);
    }

    /// <summary>Counts a leaf that a volume holds.</summary>
    public static void Extend(LogEntry log, int volume, Hash256 leaf)
    {
        Extent.Append(log.Extents, volume, log.Size);
        log.Frontier.Append(leaf);
    }

    /// <summary>A batch, checked against its hash in the log, or null when the store does not hold that position.</summary>
    public Batch? Read(LogEntry log, long position)
    {
        if (log.ExtentOf(position) is not { } extent)
        {
            return null;
        }

        if (runs.Find(extent.Volume, log.Id, position) is { } run)
        {
            return run.BatchAt(position);
        }

        byte[] bytes = Version1Row(extent, Tables.Batches, log, position) ?? throw Lost(extent, log, position);
        return MerkleTree.LeafHash(bytes) == Nodes(log, position)![0]
            ? Batch.Parse(bytes)
            : throw new DamageException($"The batch at position {position} of log {log.Id} does not have the hash that the log holds for it.");
    }

    /// <summary>A batch, or null when it is not held or is damaged.</summary>
    public Batch? TryRead(LogEntry log, long position)
    {
        try
        {
            return Read(log, position);
        }
        catch (DamageException) when (!volumes.Active.IsDamaged)
        {
            return null;
        }
    }

    /// <summary>The fewest subtrees that cover the leaves from one position up to another, or null when those are not held.</summary>
    public List<Subtree>? Subtrees(LogEntry log, long from, long to)
    {
        List<Subtree> subtrees = [];
        Frontier? near = FrontierBefore(log, to) ?? FrontierBefore(log, to - 1);
        List<(int Level, long LastLeaf)> inNear = [.. Frontier.Cover(0, near?.Size ?? 0)];
        foreach ((int level, long leaf) in Frontier.Cover(from, to))
        {
            // A stored frontier has most of them, which spares older rows and volumes.
            if (inNear.IndexOf((level, leaf)) is >= 0 and int index)
            {
                subtrees.Add(near!.Subtrees[index]);
            }
            else if (Nodes(log, leaf) is { } nodes)
            {
                subtrees.Add(new Subtree(level, nodes[level]));
            }
            else
            {
                return null;
            }
        }

        return subtrees;
    }

    /// <summary>The log as it was at a size, or null when the store does not hold what that takes.</summary>
    public Frontier? FrontierAt(LogEntry log, long size)
    {
        if (size == log.Size)
        {
            return log.Frontier.Clone();
        }

        var frontier = new Frontier();
        Subtrees(log, 0, size)?.ForEach(subtree => frontier.Append(subtree));
        return frontier.Size == size ? frontier : null;
    }

    /// <summary>A leaf's hash, then the ancestors that it completed, or null when that position is not held.</summary>
    public IReadOnlyList<Hash256>? Nodes(LogEntry log, long position)
    {
        // The nodes of 0.1.0 outlive a batch that was lost.
        if (log.Extents.FindLast(extent => extent.Start <= position) is not { } extent)
        {
            return null;
        }

        return runs.Find(extent.Volume, log.Id, position) is { } run ? run.NodesAt(position)
            : Version1Row(extent, Tables.Nodes, log, position) is { } row ? DecodeNodes(row)
            : position < extent.End ? throw Lost(extent, log, position)
            : null;
    }

    public static Hash256[] DecodeNodes(byte[] value) => Tables.Decode(value, (ref WireReader reader) => reader.ReadHashes(Frontier.MaxLevel + 1));

    /// <summary>The nearest stored frontier at or before a position, or null when there is none that can be read.</summary>
    private Frontier? FrontierBefore(LogEntry log, long position) =>
        log.ExtentOf(position) is not { } extent ? null
        : runs.Find(extent.Volume, log.Id, position) is { } run ? run.Before
        : Version1Row(extent, Tables.Starts, log, extent.Start) is { } row ? Tables.Decode(row, Frontier.Read)
        : null;

    private byte[]? Version1Row(Extent extent, string table, LogEntry log, long position) => volumes[extent.Volume].Get(table, Tables.Key(log.Id, position));

    private DamageException Lost(Extent extent, LogEntry log, long position) => new($"{volumes[extent.Volume].Path} is damaged, and has lost position {position} of log {log.Id}.");

    private LogEntry Decode(byte[] value)
    {
        LogEntry entry = Tables.Decode(value, LogEntry.Read);
        entry.Extents.RemoveAll(extent => extent.Volume < volumes.FirstVolume);
        return entry;
    }
}
