using EdgeNode.Chain;
using EdgeNode.Core;
using EdgeNode.Pipeline.Anchoring;
using EdgeNode.Proofs;
using EdgeNode.Storage;

namespace EdgeNode.Pipeline.Proving;

/// <summary>A batch that is not as it was sealed. Stream and number are from the index, and unknown when that is damaged too.</summary>
internal sealed record BadBatch(LogId Log, long Position, string? Stream, BatchEntry? Entry, string Cause);

/// <summary>
/// Re-hashes and re-verifies a whole store while it goes on recording: every batch against the log, the log against every
/// signed head and receipt, the index against the batches, and every page against its checksum.
/// </summary>
internal sealed class Audit(ReadingView store, UpkeepView upkeep, StoredChain? chain)
{
    public const int MaxFindings = 100;

    private readonly NetworkFile? network = chain?.Network;
    private readonly List<string> findings = [];
    private List<Header> handovers = [];
    private ValidatorTrust[] roots = [];
    private long statements;

    /// <summary>How many batches have been checked so far, statements included.</summary>
    public long Checked { get; private set; }

    /// <summary>Those of them that hold readings.</summary>
    public long Batches => Checked - statements;

    public long Readings { get; private set; }

    public long Receipts { get; private set; }

    public long BadBatches { get; private set; }

    public BadBatch? FirstBad { get; private set; }

    /// <summary>All else that is wrong, up to <see cref="MaxFindings"/>.</summary>
    public IReadOnlyList<string> Findings => findings;

    /// <param name="progress">Told after each batch how many there are in all, as <see cref="Checked"/> counts them. The audit changes nothing after the first call.</param>
    /// <param name="cancel">Ends the audit.</param>
    public void Run(Action<long> progress, CancellationToken cancel)
    {
        using IDisposable hold = upkeep.Hold();
        foreach (int volume in upkeep.Volumes.TakeWhile(_ => !cancel.IsCancellationRequested))
        {
            upkeep.CheckPages(volume).ForEach(AddFinding);
        }

        upkeep.ForgetCached();
        if (network is not null)
        {
            // After 'chain trust', old receipts are checked from genesis, as a verifier with the older root would.
            roots = [new(network), new(network.TrustedFrom(NetworkFile.Genesis(network.FirstValidators), []))];
            handovers = Try(() => chain!.Handovers) ?? [];
        }

        List<LogEntry> logs = store.Logs(null);
        long total = logs.Sum(BatchesHeld);
        foreach (LogEntry log in logs)
        {
            CheckLog(log, () =>
            {
                cancel.ThrowIfCancellationRequested();
                progress(total);
            });
        }

        cancel.ThrowIfCancellationRequested();
        store.Damage.ToList().ForEach(AddFinding);
    }

    private static long BatchesHeld(LogEntry log) => log.Extents.Sum(extent => extent.End - extent.Start);

    private void CheckLog(LogEntry log, Action step)
    {
        Dictionary<string, (long Batches, RowSpan Span, long Number)> streams = [];
        long badBefore = BadBatches;
        Frontier? frontier = null;
        Receipt? receipt = null;
        foreach (Extent extent in log.Extents)
        {
            for (long position = extent.Start; position < extent.End; position++)
            {
                bool follows = frontier?.Size == position;
                frontier = follows ? frontier : Try(() => store.FrontierAt(log.Id, position));
                frontier = CheckBatch(log, position, frontier, follows, streams) ? frontier : null;
                receipt = receipt?.Head.Size > position ? receipt : Try(() => store.ReceiptCovering(log.Id, position));
                if (receipt is null && position < log.AnchoredOn(network?.Magic))
                {
                    AddFinding($"A receipt of log {log.Id} cannot be read, though it is anchored up to position {log.AnchoredOn(network?.Magic)}.");
                }
                else if (receipt?.Head.Size == position + 1)
                {
                    CheckReceipt(receipt, frontier);
                }

                Checked++;
                step();
            }
        }

        if (frontier?.Size == log.Size && frontier.Root != log.Frontier.Root)
        {
            AddFinding($"The batches of log {log.Id} do not hash to its root.");
        }

        foreach ((string name, var seen) in BadBatches == badBefore ? streams : [])
        {
            List<BatchEntry> listed = Try(() => Listed(log, name)) ?? [];
            if (listed.Count != seen.Batches || listed.Aggregate(default(RowSpan), (sum, entry) => sum.With(entry.Span)) != seen.Span)
            {
                AddFinding($"The index of stream '{name}' in log {log.Id} does not agree with its batches.");
            }
        }
    }

    private bool CheckBatch(LogEntry log, long position, Frontier? frontier, bool follows, Dictionary<string, (long Batches, RowSpan Span, long Number)> streams)
    {
        try
        {
            Batch batch = store.ReadBatch(log.Id, position) ?? throw new DamageException("The store has lost it.");
            RowSpan span = batch.Measure();
            if (frontier?.Append(batch.LeafHash).SequenceEqual(upkeep.NodesAt(log, position)) == false)
            {
                throw new DamageException("It and the batches before it do not hash to the nodes that the log holds.");
            }

            bool known = streams.TryGetValue(batch.Stream, out var seen);
            streams[batch.Stream] = (seen.Batches + 1, seen.Span.With(span), batch.Number);
            Readings += batch.IsStatement ? 0 : span.Rows;
            statements += batch.IsStatement ? 1 : 0;

            // A hole in the log, such as a gateway's copy may have, explains one in each stream.
            bool explained = !follows || FirstBad is not null || BatchesHeld(log) < log.Size - log.FirstHeld;
            if (known && batch.Number != seen.Number + 1 && !explained)
            {
                throw new DamageException($"It follows batch {seen.Number} of its stream.");
            }

            return true;
        }
        catch (Exception error) when (error is DamageException or InvalidDataException)
        {
            BadBatches++;
            FirstBad ??= Identify(log, position, error.Message);
            return false;
        }
    }

    private void CheckReceipt(Receipt receipt, Frontier? frontier)
    {
        Receipts++;
        if (frontier is not null && frontier.Root != receipt.Head.Root)
        {
            AddFinding($"The first {Words.Batches(receipt.Head.Size)} of log {receipt.Head.Log} are not those that were anchored in block {receipt.Anchor.Header.Index}.");
        }

        try
        {
            receipt.Check(TrustFor(receipt.Anchor.Header));
        }
        catch (ProofException error)
        {
            AddFinding($"The receipt at position {receipt.Head.Size} of log {receipt.Head.Log} does not hold. {error.Message}");
        }
    }

    /// <summary>Learns the way to a header's signers as a verifier would, from the run that a proof would carry.</summary>
    private ValidatorTrust TrustFor(Header header)
    {
        if (!Array.Exists(roots, root => root.Trusts(header.Signer)))
        {
            foreach (Header handover in Handovers.For(network!, handovers, header) ?? [])
            {
                Array.ForEach(roots, root => root.Learn(handover));
            }
        }

        return Array.Find(roots, root => root.Trusts(header.Signer)) ?? roots[0];
    }

    private BadBatch Identify(LogEntry log, long position, string cause) =>
        (Try(() => store.Streams(log.Id.Device)) ?? [])
            .Select(stream => new BadBatch(log.Id, position, stream.Name, Try(() => Listed(log, stream.Name))?.Find(entry => entry.Position == position), cause))
            .FirstOrDefault(bad => bad.Entry is not null) ?? new BadBatch(log.Id, position, null, null, cause);

    private List<BatchEntry> Listed(LogEntry log, string stream) =>
        store.Find(log.Id.Device, stream, long.MinValue, long.MaxValue).Sealed.FindAll(entry => entry.Log == log.Id && entry.Position < log.Size);

    private void AddFinding(string finding)
    {
        if (findings.Count < MaxFindings && !findings.Contains(finding))
        {
            findings.Add(finding);
        }
    }

    private T? Try<T>(Func<T?> read)
        where T : class
    {
        try
        {
            return read();
        }
        catch (DamageException error)
        {
            AddFinding(error.Message);
            return null;
        }
    }
}
