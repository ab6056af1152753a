using System.Text.Json.Serialization;
using EdgeNode.Chain;
using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Pipeline.Anchoring;
using EdgeNode.Proofs;
using EdgeNode.Storage;

namespace EdgeNode.Pipeline.Proving;

/// <summary>What a proof is asked to cover. Both ends count. <paramref name="AnchorEvery"/> thins the anchors out to about one in that time.</summary>
internal sealed record ProofRequest(Hash160 Device, string Stream, long FromNanos = long.MinValue, long ToNanos = long.MaxValue, TimeSpan AnchorEvery = default);

/// <summary>What a proof that was written holds, as <c>prove --json</c> and <c>getproof</c> give it.</summary>
internal sealed record ProofSummary(string Device, string Stream, string From, string To, long Readings, int Batches, int Anchors, long LeftOut)
{
    /// <summary>Where <c>prove</c> wrote it.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? File { get; init; }

    /// <summary>The proof itself in Base64, from <c>getproof</c>.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Proof { get; init; }
}

/// <summary>Writes the proof of a stream's anchored batches, holding one batch at a time.</summary>
internal sealed class Prover
{
    private readonly ReadingView store;
    private readonly StoredChain chain;
    private readonly NetworkFile network;
    private readonly ProofRequest request;
    private readonly List<BatchEntry> batches;

    /// <summary>Chooses the batches, so that whatever is wrong with the request is known before a byte is written.</summary>
    /// <exception cref="NotAvailableException">There is nothing to prove.</exception>
    public Prover(ReadingView store, StoredChain chain, ProofRequest request)
    {
        (this.store, this.chain, network, this.request) = (store, chain, chain.Network, request);

        // A neighbour on each side shows that nothing was left out at the range's edges.
        var found = store.Find(request.Device, request.Stream, request.FromNanos, request.ToNanos, bracket: true);
        Dictionary<LogId, long> anchored = store.Logs(request.Device).ToDictionary(log => log.Id, log => log.AnchoredOn(network.Magic));
        ILookup<bool, BatchEntry> isAnchored = found.Sealed.ToLookup(batch => batch.Position < anchored[batch.Log]);
        batches = [.. isAnchored[true]];
        LeftOut = isAnchored[false].Select(batch => batch.Span).Concat(found.Open.Select(rows => rows.Measure())).Where(IsAskedFor).Sum(span => span.Rows);

        if (!batches.Any(batch => IsAskedFor(batch.Span)))
        {
            throw LeftOut > 0
                ? new NotAvailableException($"These readings of '{request.Stream}' are not anchored yet. Run 'edgenode anchor --wait' first.")
                : NothingThere();
        }

        RefuseHoles();
        Covered = batches.Aggregate(default(RowSpan), (sum, batch) => sum.With(batch.Span));
    }

    /// <summary>The rows of the proof's batches, which may reach beyond the range.</summary>
    public RowSpan Covered { get; }

    public int Batches => batches.Count;

    /// <summary>The rows of the batches in the range that are not anchored yet.</summary>
    public long LeftOut { get; }

    /// <summary>Writes the proof, and returns how many anchors it has.</summary>
    public int WriteTo(Stream output, CancellationToken cancel)
    {
        var writer = new ProofWriter(output, network.Magic, request.Device, request.Stream);
        List<Header> handovers = chain.Handovers;
        HashSet<Hash256> handoversWritten = [];
        HashSet<Hash160> signersReached = [];
        int anchors = 0;
        foreach (IGrouping<LogId, BatchEntry> log in batches.GroupBy(batch => batch.Log))
        {
            writer.BeginLog(log.Key);
            long size = 0;
            void WalkTo(long position)
            {
                (store.Subtrees(log.Key, size, position) ?? throw Gone(log.Key, size)).ForEach(writer.Add);
                size = position;
            }

            foreach ((BatchEntry batch, Receipt? receipt) in WithReceipts([.. log]))
            {
                cancel.ThrowIfCancellationRequested();
                WalkTo(batch.Position);
                writer.Add(store.ReadBatch(log.Key, size++) ?? throw Gone(log.Key, batch.Position));
                if (receipt is { Anchor.Header: var header })
                {
                    WalkTo(receipt.Head.Size);
                    IEnumerable<Header> run = !signersReached.Add(header.Signer) ? [] : Handovers.For(network, handovers, header)
                        ?? throw new NotAvailableException($"The validators of block {header.Index} cannot be reached from the configured network's trusted header. Configure the network on which these readings were anchored.");
                    run.Where(handover => handoversWritten.Add(handover.Hash)).ToList().ForEach(writer.AddHandover);
                    writer.Add(receipt);
                    anchors++;
                }
            }
        }

        writer.Complete();
        return anchors;
    }

    public ProofSummary Summary(int anchors) => new(
        request.Device.ToAddress(), request.Stream, UnixNanos.Format(Covered.EarliestNanos), UnixNanos.Format(Covered.LatestNanos), Covered.Rows, Batches, anchors, LeftOut);

    private static IOException Gone(LogId log, long position) => new($"The store does not hold position {position} of log {log}. Retention may just have removed it: try again.");

    /// <summary>One log's batches, each with the receipt that follows it in the proof, if one does.</summary>
    private IEnumerable<(BatchEntry Batch, Receipt? Receipt)> WithReceipts(List<BatchEntry> run)
    {
        Receipt Earliest(BatchEntry batch) => store.ReceiptCovering(batch.Log, batch.Position) ?? throw Gone(batch.Log, batch.Position);

        Receipt receipt = Earliest(run[0]);
        long pendingSinceNanos = receipt.Anchor.TimeNanos;
        for (int i = 0; i + 1 < run.Count; i++)
        {
            Receipt next = run[i + 1].Position < receipt.Head.Size ? receipt : Earliest(run[i + 1]);
            bool kept = !ReferenceEquals(next, receipt) && (request.AnchorEvery == default || next.Anchor.TimeNanos - pendingSinceNanos >= UnixNanos.From(request.AnchorEvery));
            yield return (run[i], kept ? receipt : null);
            (receipt, pendingSinceNanos) = (next, kept ? next.Anchor.TimeNanos : pendingSinceNanos);
        }

        yield return (run[^1], receipt);
    }

    private bool IsAskedFor(RowSpan span) => span.Overlaps(request.FromNanos, request.ToNanos);

    /// <summary>A verifier refuses a run with a hole, so a neighbour beyond one is dropped and a hole inside the range is an error.</summary>
    private void RefuseHoles()
    {
        if (batches.Count > Proof.MaxBatches)
        {
            throw new NotAvailableException($"The range has {Words.Batches(batches.Count)}, and a proof holds at most {Words.Batches(Proof.MaxBatches)}. Narrow it with --from and --to.");
        }

        for (int i = batches.Count - 1; i > 0; i--)
        {
            (BatchEntry before, BatchEntry after) = (batches[i - 1], batches[i]);
            if (after.Number == (before.Log == after.Log ? before.Number + 1 : 0))
            {
                continue;
            }

            int neighbour = i == batches.Count - 1 && !IsAskedFor(after.Span) ? i : i == 1 && !IsAskedFor(before.Span) ? 0 : -1;
            batches.RemoveAt(neighbour >= 0 ? neighbour : throw new NotAvailableException(
                $"The store lacks batches of '{request.Stream}' between {UnixNanos.Format(before.Span.LatestNanos)} and {UnixNanos.Format(after.Span.EarliestNanos)}. Prove each side by itself, with --to and --from."));
        }
    }

    private NotAvailableException NothingThere()
    {
        StreamSummary stream = store.RequireStream(request.Device, request.Stream);
        RowSpan span = stream.Sealed.With(stream.Open);
        return new NotAvailableException($"'{request.Stream}' has no readings in that range. It runs from {UnixNanos.Format(span.EarliestNanos)} to {UnixNanos.Format(span.LatestNanos)}.");
    }
}
