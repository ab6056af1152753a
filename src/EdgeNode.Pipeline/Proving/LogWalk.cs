using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Proofs;
using EdgeNode.Storage;

namespace EdgeNode.Pipeline.Proving;

/// <summary>Writes one log's part of a proof: the chosen batches, the events that bear on the range, and the heads that cover them.</summary>
internal sealed class LogWalk
{
    /// <summary>How many anchors after the last batch are searched for the first checkpoint that is past the range.</summary>
    private const int MaxAnchorsSearched = 1000;

    private static readonly long MaxClockLeadNanos = UnixNanos.From(Rules.LagCheck.MaxClockLead);

    private readonly ReadingView store;
    private readonly LogEnd end;
    private readonly ProofRequest request;
    private readonly ProofWriter writer;
    private readonly Action<Receipt> addReceipt;
    private readonly Dictionary<string, TreeOpener> trees = [];
    private readonly Dictionary<string, long> nextNumbers = [];
    private long size;
    private long anchoredSize;
    private Receipt? lastRead;

    /// <summary>Whether the verifier will refuse the next head unless a checkpoint comes with it.</summary>
    private bool needsCheckpoint;
    private bool wantsCheckpoint = true;
    private bool isPastRange;

    /// <param name="store">The store.</param>
    /// <param name="end">Where the walk ends.</param>
    /// <param name="request">What is asked for.</param>
    /// <param name="writer">The proof.</param>
    /// <param name="addReceipt">Writes a receipt with the handovers that it needs.</param>
    /// <param name="isFirstLog">In a later log, each stream is expected from its batch 0.</param>
    public LogWalk(ReadingView store, LogEnd end, ProofRequest request, ProofWriter writer, Action<Receipt> addReceipt, bool isFirstLog)
    {
        this.store = store;
        this.end = end;
        this.request = request;
        this.writer = writer;
        this.addReceipt = addReceipt;
        foreach ((int number, string stream) in request.Streams.Prepend(Checkpoint.DeviceTree).Index())
        {
            if (end.Last is not null && end.Trees.Find(tree => tree.Stream == stream) is { } tree)
            {
                trees[stream] = new TreeOpener(tree, number, request);
            }

            if (!isFirstLog)
            {
                nextNumbers[stream] = 0;
            }
        }
    }

    public void Write(IReadOnlyList<ChosenBatch> batches, CancellationToken cancel)
    {
        List<Leaf> leaves = [.. batches.Select(batch => new Leaf(batch.Entry.Position, batch.Stream, batch.Entry))];
        foreach ((string stream, TreeOpener tree) in trees)
        {
            leaves.AddRange(tree.EventsBeside(batches.Where(batch => batch.Stream == stream).Select(batch => batch.Entry.Position), end.Size).Select(position => new Leaf(position, stream, null)));
        }

        leaves.Sort((one, other) => one.Position.CompareTo(other.Position));
        long lastBatch = batches.Max(batch => batch.Entry.Position);
        writer.BeginLog(end.Log);
        long? waitingSinceNanos = null;
        bool mustKeep = false;
        for (int i = 0; i < leaves.Count; i++)
        {
            cancel.ThrowIfCancellationRequested();
            Show(leaves[i]);
            wantsCheckpoint |= leaves[i].Position == lastBatch;
            if (Earliest(leaves[i].Position) is not { } receipt)
            {
                continue;
            }

            // Thinning must not hide that a reading is dated after its anchor.
            mustKeep |= leaves[i].Entry?.Span.LatestNanos > receipt.Anchor.TimeNanos + MaxClockLeadNanos;
            waitingSinceNanos ??= receipt.Anchor.TimeNanos;
            long next = i + 1 < leaves.Count ? leaves[i + 1].Position : long.MaxValue;
            if (next >= receipt.Head.Size && (mustKeep || !IsThinnedOut(next, waitingSinceNanos.Value)) && TryAnchor(receipt, next))
            {
                (waitingSinceNanos, mustKeep) = (null, false);
            }
        }

        Finish(leaves[^1].Position);
    }

    private static IOException Gone(LogId log, long position) => new($"The store does not hold position {position} of log {log}. Retention may just have removed it: try again.");

    private bool IsThinnedOut(long next, long waitingSinceNanos) =>
        request.AnchorEvery != default && next != long.MaxValue && Earliest(next)?.Anchor.TimeNanos - waitingSinceNanos < UnixNanos.From(request.AnchorEvery);

    /// <summary>The earliest receipt that covers a position, or null when only the unanchored head does.</summary>
    private Receipt? Earliest(long position)
    {
        if (position >= end.Size)
        {
            return null;
        }

        lastRead = lastRead?.Head.Size > position ? lastRead : store.ReceiptCovering(end.Log, position);
        return lastRead?.Head.Size <= end.Size ? lastRead : end.Head is not null ? null : throw Gone(end.Log, position);
    }

    private void Show(Leaf leaf)
    {
        WalkTo(leaf.Position);
        TreeOpener? tree = trees.GetValueOrDefault(leaf.Stream);
        tree?.Show(leaf.Position, writer);
        if (leaf.Entry is { } batch)
        {
            bool isNewlyDeclared = tree?.Declare(leaf.Position, writer) == true;
            bool skipsBatches = nextNumbers.GetValueOrDefault(leaf.Stream, batch.Number) != batch.Number;
            needsCheckpoint |= isNewlyDeclared || skipsBatches;
            nextNumbers[leaf.Stream] = batch.Number + 1;
        }

        writer.Add(store.ReadBatch(end.Log, leaf.Position) ?? throw Gone(end.Log, leaf.Position));
        size++;
    }

    /// <summary>Writes a receipt or, if a checkpoint is needed, the first from it on that follows one. Returns false if that is after the next leaf.</summary>
    private bool TryAnchor(Receipt earliest, long next)
    {
        for (Receipt? receipt = earliest; receipt?.Head.Size <= next; receipt = Earliest(receipt.Head.Size))
        {
            bool isWanted = needsCheckpoint || wantsCheckpoint || receipt.Head.Size == end.Size || (!isPastRange && receipt.Anchor.TimeNanos >= request.ToNanos);
            if ((isWanted && TryCheckpoint(receipt.Head.Size)) || !needsCheckpoint)
            {
                Anchor(receipt);
                return true;
            }
        }

        return false;
    }

    private void Anchor(Receipt receipt)
    {
        WalkTo(receipt.Head.Size);
        addReceipt(receipt);
        anchoredSize = size;
    }

    private bool TryCheckpoint(long headSize)
    {
        if (end.Last is null || end.Open(headSize) is not { } opening)
        {
            return false;
        }

        WalkTo(headSize - 1);
        List<TreePath> paths = [];
        foreach (TreeOpener tree in trees.Values)
        {
            int index = end.Trees.IndexOf(tree.Tree);
            if (index < opening.Checkpoint.Trees)
            {
                tree.CloseUpTo(headSize - 1, writer);
                paths.Add(new TreePath(tree.Number, index, opening.Entries.Path(index)));
            }
        }

        writer.AddCheckpoint(opening.Batch, paths);
        size++;
        (needsCheckpoint, wantsCheckpoint) = (false, false);
        isPastRange |= opening.Checkpoint.TimeNanos >= request.ToNanos;
        return true;
    }

    /// <summary>Ends with the first checkpoint past the range, which was made before anyone knew what would be asked, and then with the newest.</summary>
    private void Finish(long lastLeaf)
    {
        if (end.Last?.TimeNanos >= request.ToNanos)
        {
            Receipt? receipt = Earliest(size);
            for (int searched = 0; !isPastRange && receipt?.Head.Size < end.Size && searched < MaxAnchorsSearched; searched++)
            {
                if (end.CheckpointBefore(receipt.Head.Size)?.Checkpoint.TimeNanos >= request.ToNanos && TryCheckpoint(receipt.Head.Size))
                {
                    Anchor(receipt);
                }

                receipt = Earliest(receipt.Head.Size);
            }
        }

        if (anchoredSize == end.Size || (end.Last is null && anchoredSize > lastLeaf))
        {
            return;
        }

        if (!TryCheckpoint(end.Size) && needsCheckpoint)
        {
            throw new NotAvailableException("These streams do not run on from one log to the next. Prove each by itself.");
        }

        WalkTo(end.Size);
        if (end.Head is { } head)
        {
            writer.Add(head);
        }
        else
        {
            Anchor(Earliest(end.Size - 1)!);
        }
    }

    private void WalkTo(long position)
    {
        (store.Subtrees(end.Log, size, position) ?? throw Gone(end.Log, size)).ForEach(writer.Add);
        size = position;
    }

    /// <summary>A batch, or with no entry an event.</summary>
    private sealed record Leaf(long Position, string Stream, BatchEntry? Entry);
}
