using EdgeNode.Chain;
using EdgeNode.Pipeline.Publishing;
using EdgeNode.Proofs;
using EdgeNode.Storage;

namespace EdgeNode.Pipeline.Gateway;

/// <summary>How a signed head stands to a gateway's copy of its log.</summary>
internal enum HeadComparison
{
    /// <summary>The copy has all that it covers.</summary>
    Held,

    /// <summary>It extends the copy, and its batches are now part of that.</summary>
    Added,

    /// <summary>Batches are missing between the copy and it.</summary>
    Ahead,

    Forked,
}

/// <summary>The newest head of one copied log.</summary>
internal sealed class Copy(Head head)
{
    public Head Head { get; set; } = head;

    public long Anchored { get; set; }

    /// <summary>A timestamp: since when some of it has had no anchor.</summary>
    public long WaitingSince { get; set; }

    public bool IsWaiting => Head.Size > Anchored;
}

/// <summary>
/// A gateway's copies of its devices' logs. Additions gather in memory, and many devices' go to the store in one commit.
/// After an <see cref="IOException"/> it may be ahead of the store, and must be made anew. Not thread-safe.
/// </summary>
internal sealed class Copies
{
    public const int MaxLogsPerDevice = 256;

    private const int MaxCommitBytes = 2 << 20;
    private const int MaxCommitMessages = 100;
    private const string HeadPrefix = "gateway/head/";

    private readonly ReadingView store;
    private readonly AnchoringView anchoring;
    private readonly TimeProvider time;
    private readonly Dictionary<LogId, Copy> logs = [];
    private readonly Dictionary<Hash160, int> logCounts = [];
    private readonly List<LogCopy> additions = [];
    private readonly List<Receipt> receipts = [];
    private readonly HashSet<Copy> changed = [];
    private int bytes;

    public Copies(ReadingView store, StateView state, AnchoringView anchoring, TimeProvider time)
    {
        (this.store, this.anchoring, this.time) = (store, anchoring, time);
        foreach ((_, byte[] value) in state.ReadAll(HeadPrefix))
        {
            Head head = WireReader.Whole(value, Head.Read, "head");
            if (store.FindLog(head.Log) is { } entry && entry.Size == head.Size)
            {
                Begin(head).Anchored = entry.AnchoredOn(store.Magic);
            }
        }
    }

    public IEnumerable<Copy> All => logs.Values;

    public bool IsFull => bytes >= MaxCommitBytes || additions.Count >= MaxCommitMessages;

    public Copy? Find(LogId log) => logs.GetValueOrDefault(log);

    public int LogsOf(Hash160 device) => logCounts.GetValueOrDefault(device);

    /// <summary>Compares a head with the copy. One from before what retention has left counts as held: it can change nothing.</summary>
    public HeadComparison Compare(Head head)
    {
        if (Find(head.Log) is not { } copy || head.Size > copy.Head.Size)
        {
            return HeadComparison.Ahead;
        }

        if (head.Size < copy.Head.Size && changed.Contains(copy))
        {
            Commit();
        }

        Hash256? root = head.Size == copy.Head.Size ? copy.Head.Root : store.FrontierAt(head.Log, head.Size)?.Root;
        return root is null || root == head.Root ? HeadComparison.Held : HeadComparison.Forked;
    }

    /// <summary>Adds what is new in a message, whose head and receipt the caller has verified.</summary>
    /// <exception cref="InvalidDataException">A batch does not decode.</exception>
    public HeadComparison Offer(BatchMessage message)
    {
        Head head = message.Head;
        Copy? copy = Find(head.Log);
        long held = copy?.Head.Size ?? store.FindLog(head.Log)?.Size ?? 0;
        if (head.Size <= held)
        {
            return copy is null ? HeadComparison.Held : Compare(head);
        }

        if (message.Before.Size > held && !(message.Gap?.From <= held && message.Gap.IsSigned(head.Log, message.Before.Size)))
        {
            return HeadComparison.Ahead;
        }

        Frontier from = message.At(Math.Max(held, message.Before.Size));
        if (from.Size == held && held > 0 && from.Root != (copy?.Head.Root ?? store.FindLog(head.Log)?.Frontier.Root))
        {
            return copy is null ? throw new InvalidDataException("Its batches do not continue the gateway's copy.") : HeadComparison.Forked;
        }

        List<(Batch Batch, RowSpan Span)> batches = [.. message.Batches.Skip((int)(from.Size - message.Before.Size)).Select(batch => (batch, batch.Measure()))];
        additions.Add(new LogCopy(head.Log, from, batches));
        bytes += batches.Sum(item => item.Batch.Bytes.Length);
        copy ??= Begin(head);
        if (!copy.IsWaiting)
        {
            copy.WaitingSince = time.GetTimestamp();
        }

        copy.Head = head;
        changed.Add(copy);
        if (message.Receipt is { } receipt)
        {
            receipts.Add(receipt);
            copy.Anchored = head.Size;
        }

        return HeadComparison.Added;
    }

    public void Commit()
    {
        if (additions.Count > 0)
        {
            anchoring.AddCopies(additions, [.. changed.Select(copy => new StateChange($"{HeadPrefix}{copy.Head.Log.Device}/{copy.Head.Log}", copy.Head.ToBytes()))]);
            Receipt[] earlier = [.. receipts];
            additions.Clear();
            changed.Clear();
            receipts.Clear();
            bytes = 0;
            if (earlier.Length > 0)
            {
                anchoring.AddReceipts(earlier);
            }
        }
    }

    private Copy Begin(Head head)
    {
        logCounts[head.Log.Device] = LogsOf(head.Log.Device) + 1;
        return logs[head.Log] = new Copy(head) { WaitingSince = time.GetTimestamp() };
    }
}
