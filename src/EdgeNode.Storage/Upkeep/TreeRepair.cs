using EdgeNode.Proofs;
using EdgeNode.Storage.Archive;

namespace EdgeNode.Storage.Upkeep;

/// <summary>
/// Computes again, from the batches, the rows of a stream's tree that repaired volumes have lost. A row stays lost if a batch that
/// it may depend on cannot be read. The lock is taken for one step at a time.
/// </summary>
internal sealed class TreeRepair(StoreAccess access, LogId log, TreeState tree, CancellationToken cancel)
{
    private readonly TreeView view = new(access, log, tree);

    /// <summary>The positions of each lost chunk's leaves, as far as they were found.</summary>
    private readonly SortedDictionary<long, List<long>> found = [];

    public static void Run(StoreAccess access, CancellationToken cancel)
    {
        HashSet<int> repaired = access.Read(store => store.Volumes.State.Volumes.Where(info => info.Repairs > 0).Select(info => info.Number).ToHashSet());
        foreach (LogId log in repaired.Count == 0 ? [] : access.Read(store => store.Logs.Of(null).ConvertAll(entry => entry.Id)))
        {
            (List<TreeState> trees, long end) = access.Read(store => (store.Trees.All(log), store.Trees.Find(log)?.Next ?? 0));
            foreach (TreeState tree in trees)
            {
                var repair = new TreeRepair(access, log, tree, cancel);
                repair.FindLostChunks(repaired, end);
                repair.RestoreChunks();
                repair.RestoreStarts(repaired);
            }
        }
    }

    /// <summary>From the newest back, since a chunk's leaves are the last ones before the next chunk's first.</summary>
    private void FindLostChunks(HashSet<int> repaired, long end)
    {
        for (long chunk = (tree.Size / TreeState.ChunkLeaves) - 1; (chunk + 1) * TreeState.ChunkLeaves > view.FirstHeld; chunk--)
        {
            if (!repaired.Contains(tree.VolumeOfChunk(chunk)) || access.Read(store => store.Trees.HasChunk(log, tree, chunk)))
            {
                continue;
            }

            long nextLeaf = (chunk + 1) * TreeState.ChunkLeaves;
            SkipIfDamaged(() =>
            {
                long before = found.TryGetValue(chunk + 1, out List<long>? next) ? next[0] : nextLeaf == tree.Size ? end : view.PositionOf(nextLeaf);
                found[chunk] = LeavesBefore(before, held: (int)Math.Min(TreeState.ChunkLeaves, nextLeaf - view.FirstHeld));
            });
        }
    }

    /// <summary>A chunk's positions. Those of leaves that retention has removed are never read, and are 0.</summary>
    private List<long> LeavesBefore(long position, int held)
    {
        List<long> positions = [];
        while (positions.Count < held)
        {
            cancel.ThrowIfCancellationRequested();
            access.GiveWay();
            position--;
            Batch batch = access.Read(store => store.Logs.Read(store.Logs[log], position)) ?? throw new DamageException($"Position {position} of log {log} is lost.");
            if (StreamTrees.TreeWithLeaf(batch) == tree.Name)
            {
                positions.Insert(0, position);
            }
        }

        return [.. new long[TreeState.ChunkLeaves - held], .. positions];
    }

    /// <summary>From the oldest on, since a chunk's upper nodes join it with those before it.</summary>
    private void RestoreChunks()
    {
        foreach ((long index, List<long> positions) in found)
        {
            SkipIfDamaged(() =>
            {
                if (view.ComputeChunk(index, positions) is { } chunk)
                {
                    access.Write(store => store.Trees.RestoreChunk(log, tree, index, chunk));
                }
            });
        }
    }

    private void RestoreStarts(HashSet<int> repaired)
    {
        foreach ((int volume, long firstLeaf) in tree.Parts.Where(part => part.FirstLeaf > 0 && repaired.Contains(part.Volume)))
        {
            SkipIfDamaged(() =>
            {
                if (!access.Read(store => store.Trees.HasStart(log, tree, volume)))
                {
                    List<TreeNode> cover = [.. Frontier.Cover(0, firstLeaf).SelectMany(node => Cover(node.Level, node.LastLeaf + 1 - (1L << node.Level)))];
                    access.Write(store => store.Trees.RestoreStart(log, tree, volume, cover));
                }
            });
        }
    }

    /// <summary>A node, or its parts if it is dated ahead: see <see cref="TreeState.Append"/>.</summary>
    private IEnumerable<TreeNode> Cover(int level, long firstLeaf)
    {
        TreeNode node = view.Node(level, firstLeaf) ?? throw new DamageException($"A batch of '{tree.Name}' is lost.");
        long nowNanos = access.Options.Statements?.Clock.NowNanos ?? long.MaxValue;
        return level > 0 && node.LatestNanos > nowNanos && view.Node(level - 1, firstLeaf) is not null
            ? [.. Cover(level - 1, firstLeaf), .. Cover(level - 1, firstLeaf + (1L << (level - 1)))]
            : [node];
    }

    private static void SkipIfDamaged(Action restore)
    {
        try
        {
            restore();
        }
        catch (DamageException)
        {
            // A proof that needs this row names the damage.
        }
    }
}
