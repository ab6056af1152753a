namespace EdgeNode.Inspector.Tests;

/// <summary>
/// An owner's own program. It writes a proof of version 2 from a device's records and leaves out whatever it is told to. It
/// shares no code with <c>prove</c> but the writer of records. With nothing set, it shows the stream's whole record.
/// </summary>
internal sealed record HandMadeProof(uint Magic, string Stream, long FromNanos, long ToNanos)
{
    /// <summary>Asked for each batch and event of the stream, and each event of the device.</summary>
    public Func<Batch, bool> ShowsLeaf { get; init; } = _ => true;

    /// <summary>Asked for each declaration and checkpoint.</summary>
    public Func<Batch, bool> ShowsStatement { get; init; } = _ => true;

    /// <summary>Asked for each receipt of a log but the last, at which the log ends.</summary>
    public Func<Receipt, bool> ShowsAnchor { get; init; } = _ => true;

    /// <summary>Whether leaves that are left out are joined into the fewest nodes.</summary>
    public bool JoinsClosedLeaves { get; init; }

    /// <summary>A batch that a dishonest device put into its log and kept out of its checkpoints.</summary>
    public Batch? Unlisted { get; init; }

    public byte[] Write(params IReadOnlyList<LogRecord> logs)
    {
        using var file = new MemoryStream();
        var writer = new ProofWriter(file, new ProofSubject(2, Magic, logs[0].Id.Device, [Stream], FromNanos, ToNanos));
        foreach (LogRecord log in logs)
        {
            writer.BeginLog(log.Id);
            new Walk(this, writer).Through(log);
        }

        writer.Complete();
        return file.ToArray();
    }

    private sealed class Tree(string stream)
    {
        public string Stream => stream;

        public List<TreeNode> Leaves { get; } = [];

        /// <summary>How many leaves the proof has accounted for.</summary>
        public int Written { get; set; }

        public Batch? Declaration { get; set; }

        public bool IsDeclarationWritten { get; set; } = true;

        public TreeNode Node(int level, int lastLeaf) => level == 0 ? Leaves[lastLeaf] : TreeNode.Parent(Node(level - 1, lastLeaf - (1 << (level - 1))), Node(level - 1, lastLeaf));
    }

    private sealed class Walk(HandMadeProof choice, ProofWriter writer)
    {
        /// <summary>In the order of a checkpoint.</summary>
        private readonly List<Tree> trees = [new(Checkpoint.DeviceTree)];
        private bool hasShownSomething;

        public void Through(LogRecord log)
        {
            for (int position = 0; position < log.Receipts[^1].Head.Size; position++)
            {
                Receipt? receipt = log.Receipts.Find(one => one.Head.Size == position + 1);
                bool showsAnchor = receipt is not null && (receipt == log.Receipts[^1] || choice.ShowsAnchor(receipt));
                Batch batch = log.Batches[position];
                if (TryShow(batch, isBeforeAnchor: showsAnchor))
                {
                    hasShownSomething = true;
                }
                else
                {
                    writer.Add(new Subtree(0, batch.LeafHash));
                }

                if (showsAnchor && hasShownSomething)
                {
                    writer.Add(receipt!);
                    hasShownSomething = false;
                }
            }
        }

        private bool TryShow(Batch batch, bool isBeforeAnchor)
        {
            Statement? statement = batch.IsStatement ? Statement.Parse(batch) : null;
            switch (statement?.Kind)
            {
                case StatementKind.Checkpoint:
                    return isBeforeAnchor && TryShowCheckpoint(batch);
                case StatementKind.Declaration:
                    Tree declared = TreeOf(statement.Stream);
                    declared.Declaration = batch;
                    declared.IsDeclarationWritten = !choice.ShowsStatement(batch);
                    return false;
                case StatementKind.Event:
                    return TryShowLeaf(TreeOf(statement.Stream), batch, TreeNode.Leaf(batch.LeafHash, default, statement.FromNanos, statement.ToNanos));
                default:
                    Tree tree = TreeOf(batch.Stream);
                    RowSpan span = batch.Measure();
                    return batch != choice.Unlisted && TryShowLeaf(tree, batch, TreeNode.Leaf(batch.LeafHash, tree.Declaration?.LeafHash ?? default, span.EarliestNanos, span.LatestNanos));
            }
        }

        private bool TryShowLeaf(Tree tree, Batch batch, TreeNode leaf)
        {
            bool isShown = NumberOf(tree) >= 0 && choice.ShowsLeaf(batch);
            if (isShown)
            {
                CloseTheRest(tree);
                if (!batch.IsStatement && !tree.IsDeclarationWritten)
                {
                    writer.AddDeclaration(tree.Declaration!);
                    tree.IsDeclarationWritten = true;
                }

                writer.Add(batch);
                tree.Written++;
            }

            tree.Leaves.Add(leaf);
            return isShown;
        }

        private bool TryShowCheckpoint(Batch checkpoint)
        {
            if (!choice.ShowsStatement(checkpoint))
            {
                return false;
            }

            var entries = new WholeTree(trees.Select(tree => new TreeFrontier(tree.Leaves).EntryHash(tree.Stream)));
            List<Tree> own = trees.FindAll(tree => NumberOf(tree) >= 0);
            own.ForEach(CloseTheRest);
            writer.AddCheckpoint(checkpoint, own.ConvertAll(tree => new TreePath(NumberOf(tree), trees.IndexOf(tree), entries.Path(trees.IndexOf(tree)))));
            return true;
        }

        private void CloseTheRest(Tree tree)
        {
            IEnumerable<(int Level, long LastLeaf)> nodes = choice.JoinsClosedLeaves
                ? Frontier.Cover(tree.Written, tree.Leaves.Count)
                : Enumerable.Range(tree.Written, tree.Leaves.Count - tree.Written).Select(leaf => (0, (long)leaf));
            foreach ((int level, long lastLeaf) in nodes)
            {
                writer.AddClosed(NumberOf(tree), tree.Node(level, (int)lastLeaf));
            }

            tree.Written = tree.Leaves.Count;
        }

        /// <summary>A tree's number in the proof, or -1 for that of another stream.</summary>
        private int NumberOf(Tree tree) => Array.IndexOf([Checkpoint.DeviceTree, choice.Stream], tree.Stream);

        private Tree TreeOf(string stream)
        {
            if (!trees.Exists(tree => tree.Stream == stream))
            {
                trees.Add(new Tree(stream));
            }

            return trees.Single(tree => tree.Stream == stream);
        }
    }
}
