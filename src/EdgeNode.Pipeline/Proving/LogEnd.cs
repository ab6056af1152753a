using EdgeNode.Proofs;
using EdgeNode.Storage;

namespace EdgeNode.Pipeline.Proving;

/// <summary>Where the walk through one log ends: at its newest head that follows a checkpoint, if the store can open that.</summary>
internal sealed class LogEnd
{
    /// <summary>A gateway may anchor a head in the midst of a long backlog, and the last checkpoint is then a little way back.</summary>
    private const int MaxPositionsSearched = 4096;

    private readonly ReadingView store;
    private (long Size, CheckpointOpening? Opening) lastOpened;

    public LogEnd(ReadingView store, LogEntry log, ProofRequest request)
    {
        (this.store, Log) = (store, log.Id);
        Size = log.AnchoredOn(store.Magic);
        if (request.Signer is { } signer && log.Size > Size)
        {
            Head = signer.SignHead(log.Id, log.Size);
            Size = Head?.Size ?? Size;
        }

        if (request.Format == 1)
        {
            return;
        }

        (Trees, FirstCheckpoint) = store.Trees(log.Id);
        long lowest = Head is not null ? Size : Math.Max(Size - MaxPositionsSearched, Math.Max(FirstCheckpoint, log.FirstHeld) + 1);
        for (long size = Size; size >= lowest && FirstCheckpoint >= 0; size--)
        {
            if (CheckpointBefore(size) is not null && (Head is not null || store.ReceiptCovering(Log, size - 1)?.Head.Size == size))
            {
                Last = Open(size)?.Checkpoint;
                Size = Last is null ? Size : size;
                break;
            }
        }
    }

    public LogId Log { get; }

    /// <summary>How much of the log can go into the proof.</summary>
    public long Size { get; }

    /// <summary>The head at <see cref="Size"/>, if that has no anchor.</summary>
    public Head? Head { get; }

    /// <summary>The checkpoint before that size. Without one, the proof holds an unbroken run of batches and no tree.</summary>
    public Checkpoint? Last { get; }

    public List<TreeView> Trees { get; } = [];

    /// <summary>The position of the log's first checkpoint.</summary>
    public long FirstCheckpoint { get; } = -1;

    /// <summary>Whether a batch can be shown or closed by itself. One with a declaration is of a version that writes a checkpoint before each head.</summary>
    public bool CanClose(string stream, long position) => Last is not null && position < Size && Trees.Find(tree => tree.Stream == stream)?.DeclarationAt(position) is not null;

    /// <summary>The checkpoint that is the last leaf before a size, if there is one.</summary>
    public (Batch Batch, Checkpoint Checkpoint)? CheckpointBefore(long size)
    {
        try
        {
            return size > FirstCheckpoint && store.ReadBatch(Log, size - 1) is { IsStatement: true } batch ? (batch, Checkpoint.From(Statement.Parse(batch))) : null;
        }
        catch (Exception error) when (error is InvalidDataException or DamageException)
        {
            return null;
        }
    }

    /// <summary>That checkpoint with all its entries, or null when the store's trees do not lead to its root.</summary>
    public CheckpointOpening? Open(long size)
    {
        if (lastOpened.Size != size)
        {
            lastOpened = (size, Compute(size));
        }

        return lastOpened.Opening;
    }

    private CheckpointOpening? Compute(long size)
    {
        if (CheckpointBefore(size) is not var (batch, checkpoint) || checkpoint.Trees > Trees.Count)
        {
            return null;
        }

        try
        {
            // An entry that cannot be computed makes the root differ.
            var entries = new WholeTree(Trees.Take(checkpoint.Trees).Select(tree => tree.EntryHashAt(size - 1) ?? default));
            return entries.Root == checkpoint.Root ? new CheckpointOpening(batch, checkpoint, entries) : null;
        }
        catch (DamageException)
        {
            return null;
        }
    }
}

internal sealed record CheckpointOpening(Batch Batch, Checkpoint Checkpoint, WholeTree Entries);
