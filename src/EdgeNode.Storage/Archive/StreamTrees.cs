using EdgeNode.Chain;
using EdgeNode.Proofs;

namespace EdgeNode.Storage.Archive;

/// <summary>
/// The trees that checkpoints commit to: one for each stream of a log, over its batches and events. They are made from the log
/// alone, so a gateway's copy gets the same trees as the device, and the log of an older version gets them after the fact.
/// </summary>
internal sealed class StreamTrees(VolumeSet volumes, LogTables logs)
{
    private const byte LogRow = 0, TreeRow = 1, DeclarationRow = 2, ChunkRow = 3, StartRow = 4;

    public LogTrees? Find(LogId log) => volumes.Active.Get(Tables.Trees, Key(log, LogRow)) is { } value ? Tables.Decode(value, LogTrees.Read) : null;

    public TreeState? Find(LogId log, string stream) => volumes.Active.Get(Tables.Trees, Key(log, TreeRow, stream)) is { } value ? Decode(value) : null;

    /// <summary>In the order of a checkpoint.</summary>
    public List<TreeState> All(LogId log) => [.. volumes.Active.Scan(Tables.Trees, Key(log, TreeRow)).Select(row => Decode(row.Value)).OrderBy(tree => tree.Ordinal)];

    /// <summary>Declarations are kept for good, since one stays in force after retention has removed its place in the log.</summary>
    public Batch Declaration(LogId log, long position) =>
        Batch.Parse(volumes.Active.Get(Tables.Trees, Tables.Key(Key(log, DeclarationRow), position)) ?? throw new DamageException($"The store has lost a declaration of log {log}."));

    /// <summary>A chunk is in the volume of its last leaf.</summary>
    public TreeChunk Chunk(LogId log, TreeState tree, long chunk)
    {
        int volume = tree.Parts.FindLast(part => part.FirstLeaf < (chunk + 1) * TreeState.ChunkLeaves).Volume;
        return Tables.Decode(Required(volume, Tables.Key(Key(log, ChunkRow, $"{tree.Ordinal}/"), chunk)), TreeChunk.Read);
    }

    /// <summary>The cover of the leaves that retention has removed.</summary>
    public List<TreeNode> RemovedCover(LogId log, TreeState tree) =>
        tree.Parts is not [var first, ..] ? tree.Cover
        : first.FirstLeaf == 0 ? []
        : Tables.Decode(Required(first.Volume, Key(log, StartRow, $"{tree.Ordinal}")), (ref WireReader reader) => reader.ReadAll(TreeNode.Read));

    /// <summary>Begins a log's trees with the device's own, which is empty.</summary>
    public LogTrees Begin(LogId log, long first)
    {
        var trees = new LogTrees { First = first, Next = first, Count = 1 };
        Save(log, new TreeState(Checkpoint.DeviceTree, 0, [], [], [], []));
        return trees;
    }

    public void Save(LogId log, LogTrees trees) => volumes.Active.Put(Tables.Trees, Key(log, LogRow), WireWriter.ToArray(trees.Write));

    /// <summary>Enters the next batches of a log, and saves the trees. It stops at a batch that cannot be read, and then returns false.</summary>
    public bool Extend(LogEntry log, LogTrees trees, int maxBatches, long nowNanos)
    {
        Dictionary<string, TreeState> changed = [];
        long end = Math.Min(log.Size, trees.Next + maxBatches);
        for (; trees.Next < end && logs.TryRead(log, trees.Next) is { } batch; trees.Next++)
        {
            Statement? statement = batch.IsStatement ? TryParse(batch) : null;
            if (statement is { Kind: StatementKind.Checkpoint })
            {
                trees.LastCheckpointEnd = trees.Next + 1;
                trees.FirstCheckpointEnd = trees.FirstCheckpointEnd > 0 ? trees.FirstCheckpointEnd : trees.LastCheckpointEnd;
            }
            else if (statement is not null || !batch.IsStatement)
            {
                string name = statement?.Stream ?? batch.Stream;
                changed[name] = changed.GetValueOrDefault(name) ?? Find(log.Id, name) ?? new TreeState(name, trees.Count++, [], [], [], []);
                Enter(log, trees, changed[name], batch, statement, nowNanos);
            }
        }

        foreach (TreeState tree in changed.Values)
        {
            Save(log.Id, tree);
        }

        Save(log.Id, trees);
        return trees.Next == end;
    }

    /// <summary>Extends the trees of a gateway's copy, which begin where the device's checkpoints say.</summary>
    public void ExtendCopy(LogEntry log, IEnumerable<Batch> added)
    {
        const int MaxBatches = 2048;
        if (added.Where(batch => batch.IsStatement).Select(TryParse).LastOrDefault(statement => statement?.Kind == StatementKind.Checkpoint) is { } checkpoint)
        {
            Extend(log, Find(log.Id) ?? Begin(log.Id, Math.Clamp(checkpoint.Number("first") ?? 0, 0, log.Size)), MaxBatches + added.Count(), checkpoint.TimeNanos);
        }
    }

    /// <summary>A leaf of a tree, from the batch at its position.</summary>
    public static TreeNode LeafOf(TreeState tree, long position, Batch batch)
    {
        if (batch.IsStatement)
        {
            var happened = Statement.Parse(batch);
            return TreeNode.Leaf(batch.LeafHash, default, happened.FromNanos, happened.ToNanos);
        }

        RowSpan span = batch.Measure();
        return TreeNode.Leaf(batch.LeafHash, tree.DeclarationAt(position).Hash, span.EarliestNanos, span.LatestNanos);
    }

    /// <summary>A gateway copies whatever a device has signed, so a statement may be malformed or of a later version.</summary>
    public static Statement? TryParse(Batch batch)
    {
        try
        {
            var statement = Statement.Parse(batch);
            return statement.Stream == Checkpoint.DeviceTree || StreamName.Problem(statement.Stream) is null ? statement : null;
        }
        catch (InvalidDataException)
        {
            return null;
        }
    }

    private static byte[] Key(LogId log, byte row, string name = "") => [.. Tables.Key(log), row, .. Tables.Key(name)];

    private void Enter(LogEntry log, LogTrees trees, TreeState tree, Batch batch, Statement? statement, long nowNanos)
    {
        long position = trees.Next;
        if (statement is { Kind: StatementKind.Declaration })
        {
            tree.Declarations.Add((position, batch.LeafHash));
            volumes.Active.Put(Tables.Trees, Tables.Key(Key(log.Id, DeclarationRow), position), batch.Bytes.ToArray());
            return;
        }

        if (tree.Parts is not [.., var last] || last.Volume != volumes.Active.Number)
        {
            tree.Parts.Add((volumes.Active.Number, tree.Size));
            byte[] cover = WireWriter.ToArray(writer => writer.WriteList(tree.Cover, (node, to) => node.Write(to)));
            volumes.Active.Put(Tables.TreeChunks, Key(log.Id, StartRow, $"{tree.Ordinal}"), cover);
        }

        TreeNode leaf = LeafOf(tree, position, batch);
        trees.LatestNanos = statement is null ? Math.Max(trees.LatestNanos, leaf.LatestNanos) : trees.LatestNanos;
        tree.OpenChunk.Add(position);
        if (tree.OpenChunk.Count == TreeState.ChunkLeaves)
        {
            var chunk = new TreeChunk(tree.OpenChunk, new TreeFrontier(tree.Cover).Append(leaf)[TreeState.ChunkLevel..]);
            volumes.Active.Put(Tables.TreeChunks, Tables.Key(Key(log.Id, ChunkRow, $"{tree.Ordinal}/"), tree.Size / TreeState.ChunkLeaves), WireWriter.ToArray(chunk.Write));
            tree.OpenChunk.Clear();
        }

        tree.Append(leaf, nowNanos);
    }

    private void Save(LogId log, TreeState tree) => volumes.Active.Put(Tables.Trees, Key(log, TreeRow, tree.Name), WireWriter.ToArray(tree.Write));

    private byte[] Required(int volume, byte[] key) => volumes[volume].Get(Tables.TreeChunks, key) ?? throw new DamageException($"{volumes[volume].Path} has lost a part of a stream's tree.");

    private TreeState Decode(byte[] value)
    {
        TreeState tree = Tables.Decode(value, TreeState.Read);
        tree.Parts.RemoveAll(part => part.Volume < volumes.FirstVolume);
        return tree;
    }
}
