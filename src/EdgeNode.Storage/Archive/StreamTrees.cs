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
    public List<TreeState> All(LogId log) => [.. Scan(log).OrderBy(tree => tree.Ordinal)];

    /// <summary>What a checkpoint holds of each tree. Only one tree is in memory at a time.</summary>
    public IEnumerable<Hash256> EntryHashes(LogId log) => Scan(log).Select(tree => (tree.Ordinal, tree.EntryHash)).OrderBy(entry => entry.Ordinal).Select(entry => entry.EntryHash);

    /// <summary>Declarations are kept for good, since one stays in force after retention has removed its place in the log.</summary>
    public Batch Declaration(LogId log, long position) =>
        Batch.Parse(volumes.Active.Get(Tables.Trees, DeclarationKey(log, position)) ?? throw new DamageException($"The store has lost a declaration of log {log}."));

    public TreeChunk Chunk(LogId log, TreeState tree, long chunk) => Tables.Decode(Required(tree.VolumeOfChunk(chunk), ChunkKey(log, tree, chunk)), TreeChunk.Read);

    /// <summary>The cover of the leaves that retention has removed.</summary>
    public List<TreeNode> RemovedCover(LogId log, TreeState tree) =>
        tree.Parts is not [var first, ..] ? tree.Cover
        : first.FirstLeaf == 0 ? []
        : Tables.Decode(Required(first.Volume, StartKey(log, tree)), (ref WireReader reader) => reader.ReadAll(TreeNode.Read));

    public bool HasChunk(LogId log, TreeState tree, long chunk) => Stored(tree.VolumeOfChunk(chunk), ChunkKey(log, tree, chunk)) is not null;

    public bool HasStart(LogId log, TreeState tree, int volume) => Stored(volume, StartKey(log, tree)) is not null;

    public void RestoreChunk(LogId log, TreeState tree, long index, TreeChunk chunk) =>
        volumes.Active.Put(Tables.Trees, RestoredKey(tree.VolumeOfChunk(index), ChunkKey(log, tree, index)), WireWriter.ToArray(chunk.Write));

    public void RestoreStart(LogId log, TreeState tree, int volume, List<TreeNode> cover) => volumes.Active.Put(Tables.Trees, RestoredKey(volume, StartKey(log, tree)), ToRow(cover));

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
        OrderedDictionary<string, List<PendingBatch>> pending = [];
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
                var entering = PendingBatch.Of(trees.Next, batch, statement);
                pending.TryAdd(name, []);
                pending[name].Add(entering);
                if (statement is null)
                {
                    trees.LatestNanos = Math.Max(trees.LatestNanos, entering.LatestNanos);
                }
                else if (statement.Kind == StatementKind.Declaration)
                {
                    volumes.Active.Put(Tables.Trees, DeclarationKey(log.Id, trees.Next), batch.Bytes.ToArray());
                }
            }
        }

        HashSet<string> begun = [];
        foreach ((string name, byte[]? value) in volumes.Active.GetAll(Tables.Trees, pending.Keys, name => Key(log.Id, TreeRow, name)))
        {
            if (value is null)
            {
                begun.Add(name);
            }
            else
            {
                Enter(log.Id, Decode(value), pending[name], nowNanos);
            }
        }

        // New trees take their places in the order of the log.
        foreach (string name in pending.Keys.Where(begun.Contains))
        {
            Enter(log.Id, new TreeState(name, trees.Count++, [], [], [], []), pending[name], nowNanos);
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
            LogTrees trees = Find(log.Id) ?? Begin(log.Id, Math.Clamp(checkpoint.Number("first") ?? 0, 0, log.Size));
            Extend(log, trees, MaxBatches + added.Count(), checkpoint.TimeNanos);
        }
    }

    /// <summary>A leaf of a tree, from the batch at its position.</summary>
    public static TreeNode LeafOf(TreeState tree, long position, Batch batch) => PendingBatch.Of(position, batch, batch.IsStatement ? Statement.Parse(batch) : null).LeafIn(tree);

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

    /// <summary>The tree of which a batch is a leaf, or null for a declaration or a checkpoint.</summary>
    public static string? TreeWithLeaf(Batch batch) => !batch.IsStatement ? batch.Stream
        : TryParse(batch) is { Kind: not (StatementKind.Checkpoint or StatementKind.Declaration) } happened ? happened.Stream
        : null;

    private static byte[] Key(LogId log, byte row, string name = "") => [.. Tables.Key(log), row, .. Tables.Key(name)];

    private static byte[] DeclarationKey(LogId log, long position) => Tables.Key(Key(log, DeclarationRow), position);

    private static byte[] ChunkKey(LogId log, TreeState tree, long chunk) => Tables.Key(Key(log, ChunkRow, $"{tree.Ordinal}/"), chunk);

    private static byte[] StartKey(LogId log, TreeState tree) => Key(log, StartRow, $"{tree.Ordinal}");

    /// <summary>Nothing writes to a closed volume, so a row that it has lost is kept among the live ones.</summary>
    private static byte[] RestoredKey(int volume, byte[] key) => Tables.Key(key, volume);

    private static byte[] ToRow(List<TreeNode> cover) => WireWriter.ToArray(writer => writer.WriteList(cover, (node, to) => node.Write(to)));

    private void Enter(LogId log, TreeState tree, List<PendingBatch> pending, long nowNanos)
    {
        foreach (PendingBatch entering in pending)
        {
            if (entering.Kind == StatementKind.Declaration)
            {
                tree.Declarations.Add((entering.Position, entering.Hash));
            }
            else
            {
                AddLeaf(log, tree, entering, nowNanos);
            }
        }

        Save(log, tree);
    }

    private void AddLeaf(LogId log, TreeState tree, PendingBatch entering, long nowNanos)
    {
        if (tree.Parts is not [.., var last] || last.Volume != volumes.Active.Number)
        {
            tree.Parts.Add((volumes.Active.Number, tree.Size));
            volumes.Active.Put(Tables.TreeChunks, StartKey(log, tree), ToRow(tree.Cover));
        }

        TreeNode leaf = entering.LeafIn(tree);
        tree.OpenChunk.Add(entering.Position);
        if (tree.OpenChunk.Count == TreeState.ChunkLeaves)
        {
            var chunk = new TreeChunk(tree.OpenChunk, new TreeFrontier(tree.Cover).Append(leaf)[TreeState.ChunkLevel..]);
            volumes.Active.Put(Tables.TreeChunks, ChunkKey(log, tree, tree.Size / TreeState.ChunkLeaves), WireWriter.ToArray(chunk.Write));
            tree.OpenChunk.Clear();
        }

        tree.Append(leaf, nowNanos);
    }

    private void Save(LogId log, TreeState tree) => volumes.Active.Put(Tables.Trees, Key(log, TreeRow, tree.Name), WireWriter.ToArray(tree.Write));

    private IEnumerable<TreeState> Scan(LogId log) => volumes.Active.Scan(Tables.Trees, Key(log, TreeRow)).Select(row => Decode(row.Value));

    private byte[]? Stored(int volume, byte[] key) => volumes[volume].Get(Tables.TreeChunks, key) ?? volumes.Active.Get(Tables.Trees, RestoredKey(volume, key));

    private byte[] Required(int volume, byte[] key) => Stored(volume, key) ?? throw new DamageException($"{volumes[volume].Path} has lost a part of a stream's tree.");

    private TreeState Decode(byte[] value)
    {
        TreeState tree = Tables.Decode(value, TreeState.Read);
        tree.Parts.RemoveAll(part => part.Volume < volumes.FirstVolume);
        return tree;
    }

    /// <summary>What a tree needs of a batch, so that the batch need not be kept. Readings have no kind.</summary>
    private sealed record PendingBatch(long Position, Hash256 Hash, StatementKind? Kind, long EarliestNanos, long LatestNanos)
    {
        public static PendingBatch Of(long position, Batch batch, Statement? statement)
        {
            if (statement is not null)
            {
                return new(position, batch.LeafHash, statement.Kind, statement.FromNanos, statement.ToNanos);
            }

            RowSpan span = batch.Measure();
            return new(position, batch.LeafHash, null, span.EarliestNanos, span.LatestNanos);
        }

        public TreeNode LeafIn(TreeState tree) => TreeNode.Leaf(Hash, Kind is null ? tree.DeclarationAt(Position).Hash : default, EarliestNanos, LatestNanos);
    }
}
