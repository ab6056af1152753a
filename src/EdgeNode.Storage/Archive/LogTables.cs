using EdgeNode.Chain;
using EdgeNode.Proofs;
using EdgeNode.Storage.Database;

namespace EdgeNode.Storage.Archive;

/// <summary>The logs that the store holds, its device's own and a gateway's copies alike: their batches and their trees.</summary>
internal sealed class LogTables(VolumeSet volumes)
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
        Volume volume = volumes.Active;
        byte[] key = Tables.Key(log.Id, log.Size);
        if (!Continues(log, volume.Number))
        {
            volume.Put(Tables.Starts, key, WireWriter.ToArray(log.Frontier.Write));
        }

        volume.Put(Tables.Batches, key, batch.Bytes.ToArray());
        volume.Put(Tables.Nodes, key, WireWriter.ToArray(writer => writer.WriteHashes(Extend(log, volume.Number, batch.LeafHash))));
    }

    /// <summary>Counts a leaf that a volume holds, and returns the nodes that it completes.</summary>
    public static List<Hash256> Extend(LogEntry log, int volume, Hash256 leaf)
    {
        if (!Continues(log, volume))
        {
            log.Extents.Add(new Extent(volume, log.Size, log.Size));
        }

        log.Extents[^1] = log.Extents[^1] with { End = log.Size + 1 };
        return log.Frontier.Append(leaf);
    }

    /// <summary>A batch, checked against its hash in the log, or null when the store does not hold that position.</summary>
    public Batch? Read(LogEntry log, long position) =>
        log.ExtentOf(position) is { } extent ? Checked(log, position, Required(extent, Tables.Batches, log, position), Nodes(log, extent, position)) : null;

    /// <summary>
    /// The first of some batches, and as many of the next as lie close behind it, likewise checked. A query costs far more than a row,
    /// so these are fetched together with the other streams' batches between them. Null when the store does not hold the first.
    /// </summary>
    public List<Batch>? ReadRun(BatchEntry[] wanted)
    {
        const int MaxStride = 16, MaxRunBytes = 256 << 10;
        (LogEntry log, long first) = (this[wanted[0].Log], wanted[0].Position);
        if (log.ExtentOf(first) is not { } extent)
        {
            return null;
        }

        long[] run = [.. wanted
            .TakeWhile((batch, i) => i == 0 || (batch.Log == log.Id && batch.Position < extent.End && batch.Position - wanted[i - 1].Position is > 0 and <= MaxStride))
            .Select(batch => batch.Position)];
        List<Row> Fetch(string table, long count) => volumes[extent.Volume].Seek(table, Tables.Key(log.Id), Tables.Key(log.Id, first), (int)count, MaxRunBytes);
        byte[] At(List<Row> rows, string table, long position) => rows.ElementAtOrDefault((int)(position - first)) is { Key: not null } row && Tables.NumberOf(row.Key) == position
            ? row.Value
            : Required(extent, table, log, position);

        List<Row> batches = Fetch(Tables.Batches, run[^1] - first + 1), nodes = Fetch(Tables.Nodes, Math.Max(1, batches.Count));
        return [.. run.TakeWhile(position => position == first || position - first < batches.Count)
            .Select(position => Checked(log, position, At(batches, Tables.Batches, position), DecodeNodes(At(nodes, Tables.Nodes, position))))];
    }

    /// <summary>The fewest subtrees that cover the leaves from one position up to another, or null when those are not held.</summary>
    public List<Subtree>? Subtrees(LogEntry log, long from, long to)
    {
        List<Subtree> subtrees = [];
        Extent? last = log.ExtentOf(to) ?? log.ExtentOf(to - 1);
        foreach ((int level, long leaf) in Frontier.Cover(from, to))
        {
            // A subtree that ends before the last extent may be part of the frontier at which that began, which spares older volumes.
            if (last is not null && Frontier.Cover(0, last.Start).ToList().IndexOf((level, leaf)) is >= 0 and int index)
            {
                subtrees.Add(StartOf(log, last).Subtrees[index]);
            }
            else if (log.ExtentOf(leaf) is { } extent)
            {
                subtrees.Add(new Subtree(level, Nodes(log, extent, leaf)[level]));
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

    public Frontier StartOf(LogEntry log, Extent extent) => Tables.Decode(Required(extent, Tables.Starts, log, extent.Start), Frontier.Read);

    public Hash256[] Nodes(LogEntry log, Extent extent, long position) => DecodeNodes(Required(extent, Tables.Nodes, log, position));

    private static Hash256[] DecodeNodes(byte[] value) => Tables.Decode(value, (ref WireReader reader) => reader.ReadHashes(Frontier.MaxLevel + 1));

    private static Batch Checked(LogEntry log, long position, byte[] bytes, Hash256[] nodes) => MerkleTree.LeafHash(bytes) == nodes[0]
        ? Batch.Parse(bytes)
        : throw new DamageException($"The batch at position {position} of log {log.Id} does not have the hash that the log holds for it.");

    private static bool Continues(LogEntry log, int volume) => log.Extents is [.., var last] && last.Volume == volume && last.End == log.Size;

    private byte[] Required(Extent extent, string table, LogEntry log, long position) =>
        volumes[extent.Volume].Get(table, Tables.Key(log.Id, position))
        ?? throw new DamageException($"{volumes[extent.Volume].Path} has lost position {position} of log {log.Id}.");

    private LogEntry Decode(byte[] value)
    {
        LogEntry entry = Tables.Decode(value, LogEntry.Read);
        entry.Extents.RemoveAll(extent => extent.Volume < volumes.FirstVolume);
        return entry;
    }
}
