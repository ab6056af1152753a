using EdgeNode.Chain;
using EdgeNode.Proofs;
using EdgeNode.Storage.Archive;

namespace EdgeNode.Storage;

/// <summary>One stream's tree in one log, as it stood at one moment, for a prover to open. One thread uses it.</summary>
internal sealed class TreeView
{
    private const int MaxChunksCached = 64;
    private const int MaxLeavesCached = 2 * TreeState.ChunkLeaves;

    private readonly StoreAccess access;
    private readonly LogId log;
    private readonly TreeState state;
    private readonly Dictionary<long, TreeChunk> chunks = [];
    private readonly Dictionary<long, TreeNode?> leaves = [];
    private readonly Lazy<List<TreeNode>> removed;
    private readonly long size;

    public TreeView(StoreAccess access, LogId log, TreeState state)
    {
        this.access = access;
        this.log = log;
        this.state = state;
        size = state.Size;
        FirstHeld = state.Parts is [var first, ..] ? first.FirstLeaf : size;
        removed = new(() => access.Read(store => store.Trees.RemovedCover(log, state)));
    }

    public string Stream => state.Name;

    /// <summary>The index of the first leaf that retention has left.</summary>
    public long FirstHeld { get; }

    /// <summary>A log's trees in the order of its checkpoints, and the position of the first checkpoint. There may be none.</summary>
    public static (List<TreeView> Trees, long FirstCheckpoint) Of(StoreAccess access, LogId log) => access.Read(store =>
        (store.Trees.All(log).ConvertAll(state => new TreeView(access, log, state)), (store.Trees.Find(log)?.FirstCheckpointEnd ?? 0) - 1));

    /// <summary>The position in the log of a leaf that is held.</summary>
    public long PositionOf(long leaf)
    {
        (long chunk, long place) = Math.DivRem(leaf, TreeState.ChunkLeaves);
        return (chunk == size / TreeState.ChunkLeaves ? state.OpenChunk : Chunk(chunk).Positions)[(int)place];
    }

    /// <summary>How many leaves stand before a position. Those that retention has removed do.</summary>
    /// <param name="position">The position.</param>
    /// <param name="atLeast">A count that is known to be reached. The search widens from there, so that it opens few volumes.</param>
    public long CountBefore(long position, long atLeast = 0)
    {
        long low = Math.Max(FirstHeld, atLeast);
        long high = size;
        for (long step = 1; low < high; step *= 2)
        {
            // With nothing known it widens from the end, since most proofs are of recent times.
            long probe = atLeast > 0 ? Math.Min(low + step - 1, (low + high) / 2) : Math.Max(high - step, (low + high) / 2);
            (low, high) = PositionOf(probe) < position ? (probe + 1, high) : (low, probe);
        }

        return low;
    }

    /// <summary>The node over 2^level leaves from one on, or null when the store does not hold what that takes.</summary>
    public TreeNode? Node(int level, long firstLeaf)
    {
        long end = firstLeaf + (1L << level);
        if ((Among(state.Cover, level, firstLeaf) ?? (end <= FirstHeld ? Among(removed.Value, level, firstLeaf) : null)) is { } known)
        {
            return known;
        }

        if (end > FirstHeld && level >= TreeState.ChunkLevel)
        {
            return Chunk((end / TreeState.ChunkLeaves) - 1).Nodes[level - TreeState.ChunkLevel];
        }

        if (level == 0)
        {
            return end > FirstHeld ? Leaf(firstLeaf) : null;
        }

        return Node(level - 1, firstLeaf) is { } left && Node(level - 1, firstLeaf + (1L << (level - 1))) is { } right ? TreeNode.Parent(left, right) : null;
    }

    /// <summary>A chunk from its batches and the chunks before it, or null when the store does not hold what that takes.</summary>
    public TreeChunk? ComputeChunk(long index, List<long> positions)
    {
        long end = (index + 1) * TreeState.ChunkLeaves;
        List<TreeNode> nodes = [];
        var below = new TreeView(access, log, state);
        below.chunks[index] = new TreeChunk(positions, []);
        TreeNode? right = below.Node(TreeState.ChunkLevel - 1, end - (TreeState.ChunkLeaves / 2));
        for (int level = TreeState.ChunkLevel; end % (1L << level) == 0; level++)
        {
            if (right is null || below.Node(level - 1, end - (1L << level)) is not { } left)
            {
                return null;
            }

            right = TreeNode.Parent(left, right.Value);
            nodes.Add(right.Value);
        }

        return new TreeChunk(positions, nodes);
    }

    /// <summary>What a checkpoint at a position holds of this tree, or null when that cannot be computed.</summary>
    public Hash256? EntryHashAt(long position)
    {
        var frontier = new TreeFrontier();
        foreach ((int level, long lastLeaf) in Frontier.Cover(0, CountBefore(position)))
        {
            if (Node(level, lastLeaf + 1 - (1L << level)) is not { } node)
            {
                return null;
            }

            frontier.Append(node);
        }

        return frontier.EntryHash(Stream);
    }

    /// <summary>The position of the declaration in force at a position, if there is one.</summary>
    public long? DeclarationAt(long position) => state.DeclarationAt(position) is var found && found.Hash != default ? found.Position : null;

    public Batch ReadDeclaration(long position) => access.Read(store => store.Trees.Declaration(log, position));

    private static TreeNode? Among(List<TreeNode> cover, int level, long firstLeaf)
    {
        long start = 0;
        foreach (TreeNode node in cover)
        {
            if (start == firstLeaf && node.Level == level)
            {
                return node;
            }

            start += 1L << node.Level;
        }

        return null;
    }

    private TreeChunk Chunk(long index)
    {
        if (!chunks.TryGetValue(index, out TreeChunk? chunk))
        {
            if (chunks.Count == MaxChunksCached)
            {
                chunks.Clear();
            }

            chunk = access.Read(store => store.Trees.Chunk(log, state, index));
            chunks[index] = chunk;
        }

        return chunk;
    }

    private TreeNode? Leaf(long index)
    {
        if (!leaves.TryGetValue(index, out TreeNode? leaf))
        {
            if (leaves.Count == MaxLeavesCached)
            {
                leaves.Clear();
            }

            long position = PositionOf(index);
            Batch? batch = access.Read(store => store.Logs.TryRead(store.Logs[log], position));
            leaf = batch is null ? null : StreamTrees.LeafOf(state, position, batch);
            leaves[index] = leaf;
        }

        return leaf;
    }
}
