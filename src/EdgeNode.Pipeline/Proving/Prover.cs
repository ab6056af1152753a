using EdgeNode.Chain;
using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Pipeline.Anchoring;
using EdgeNode.Proofs;
using EdgeNode.Storage;

namespace EdgeNode.Pipeline.Proving;

internal sealed record ChosenBatch(string Stream, BatchEntry Entry);

/// <summary>Chooses the batches of a proof, and writes it holding one batch at a time.</summary>
internal sealed class Prover
{
    /// <summary>A neighbour that is farther from the range than this has a wild date.</summary>
    private const long MaxNeighbourNanos = 366 * DayNanos;
    private const long DayNanos = 86_400 * UnixNanos.PerSecond;

    private readonly ReadingView store;
    private readonly StoredChain? chain;
    private readonly ProofRequest request;
    private readonly List<LogEntry> logs;
    private readonly Dictionary<LogId, LogEnd> ends = [];
    private readonly List<ChosenBatch> batches = [];

    /// <summary>Whatever is wrong with the request is known here, before a byte is written.</summary>
    /// <param name="store">The store.</param>
    /// <param name="chain">The handovers. Null with no network, when only what is signed can be proved.</param>
    /// <param name="request">What is asked for.</param>
    /// <exception cref="NotAvailableException">There is nothing to prove.</exception>
    public Prover(ReadingView store, StoredChain? chain, ProofRequest request)
    {
        (this.store, this.chain, this.request) = (store, chain, request);
        bool needsVersion2 = request.Streams.Count > 1 || request.Signer is not null;
        if (request.Streams.Count > Proof.MaxStreams || (request.Format == 1 && needsVersion2))
        {
            throw new UsageException($"A proof has at most {Proof.MaxStreams} streams. One of format 1 has a single stream, and only what is anchored.");
        }

        logs = store.Logs(request.Device);
        foreach (string stream in request.Streams)
        {
            batches.AddRange(Choose(stream).Select(entry => new ChosenBatch(stream, entry)));
        }

        if (batches.Count > Proof.MaxBatches)
        {
            throw new NotAvailableException($"The range has {Words.Batches(batches.Count)}, and a proof holds at most {Words.Batches(Proof.MaxBatches)}. Narrow it with --from and --to.");
        }

        Covered = batches.Aggregate(default(RowSpan), (sum, batch) => sum.With(batch.Entry.Span));
        Format = request.Format ?? (needsVersion2 || Walked.Any(end => end.Last is not null) ? 2 : 1);
    }

    /// <summary>The rows of the proof's batches, which may reach beyond the range.</summary>
    public RowSpan Covered { get; }

    public int Format { get; }

    /// <summary>The rows of the batches in the range that are not anchored yet.</summary>
    public long LeftOut { get; private set; }

    /// <summary>The time up to which a verifier will find the proof complete, or null when no anchored checkpoint ends it.</summary>
    public long? AsOfNanos => Walked.Last() is { Head: null, Last: { } last } end ? Math.Min(last.TimeNanos, store.ReceiptCovering(end.Log, end.Size - 1)!.Anchor.TimeNanos) : null;

    /// <summary>The logs that have a chosen batch, oldest first.</summary>
    private IEnumerable<LogEnd> Walked => logs.Where(log => batches.Exists(batch => batch.Entry.Log == log.Id)).Select(log => ends[log.Id]);

    /// <summary>Writes the proof, and returns how many anchors it has.</summary>
    public int WriteTo(Stream output, CancellationToken cancel)
    {
        var writer = new ProofWriter(output, new ProofSubject(Format, chain?.Network.Magic ?? 0, request.Device, request.Streams, request.FromNanos, request.ToNanos));
        HashSet<Hash256> handoversWritten = [];
        Hash160? signers = null;
        int anchors = 0;
        void AddReceipt(Receipt receipt)
        {
            Header header = receipt.Anchor.Header;
            IEnumerable<Header> run = header.Signer == signers ? [] : chain?.HandoversFor(header) ?? throw new NotAvailableException(
                $"The validators of block {header.Index} cannot be reached from the configured network's trusted header. Configure the network on which these readings were anchored.");
            signers = header.Signer;
            run.Where(handover => handoversWritten.Add(handover.Hash)).ToList().ForEach(writer.AddHandover);
            writer.Add(receipt);
            anchors++;
        }

        foreach ((int index, LogEnd end) in Walked.Index())
        {
            new LogWalk(store, end, request, writer, AddReceipt, isFirstLog: index == 0).Write(batches.FindAll(batch => batch.Entry.Log == end.Log), cancel);
        }

        writer.Complete();
        return anchors;
    }

    /// <summary>What the proof that was written holds.</summary>
    public ProofSummary Summary(int anchors) => new(
        request.Device.ToAddress(), request.Stream, UnixNanos.Format(Covered.EarliestNanos), UnixNanos.Format(Covered.LatestNanos), Covered.Rows, batches.Count, anchors, LeftOut)
    {
        Streams = request.Streams,
        Format = Format,
        AsOf = AsOfNanos is { } asOf ? UnixNanos.Format(asOf) : null,
    };

    private LogEnd EndOf(LogId log)
    {
        if (!ends.TryGetValue(log, out LogEnd? end))
        {
            end = new LogEnd(store, logs.Single(entry => entry.Id == log), request);
            ends[log] = end;
        }

        return end;
    }

    private bool IsAskedFor(RowSpan span) => span.Overlaps(request.FromNanos, request.ToNanos);

    private List<BatchEntry> Choose(string stream)
    {
        // A neighbour on each side shows that the readings reach the range's edges.
        var found = store.Find(request.Device, stream, request.FromNanos, request.ToNanos, bracket: true);
        ILookup<bool, BatchEntry> isProvable = found.Sealed.ToLookup(batch => batch.Position < EndOf(batch.Log).Size);
        long leftOut = isProvable[false].Select(batch => batch.Span).Concat(found.Open.Select(rows => rows.Measure())).Where(IsAskedFor).Sum(span => span.Rows);
        List<BatchEntry> run = [.. isProvable[true]];
        if (stream == Statement.StreamName || !run.Any(batch => IsAskedFor(batch.Span)))
        {
            StreamSummary held = store.RequireStream(request.Device, stream);
            RowSpan span = held.Sealed.With(held.Open);
            throw new NotAvailableException(leftOut > 0
                ? $"These readings of '{stream}' are not anchored yet. Run 'edgenode anchor --wait' first."
                : $"'{stream}' has no readings in that range. It runs from {UnixNanos.Format(span.EarliestNanos)} to {UnixNanos.Format(span.LatestNanos)}.");
        }

        LeftOut += leftOut;
        List<BatchEntry> chosen = [.. run.Where((_, index) => Belongs(stream, run, index))];
        RefuseHoles(stream, chosen);
        return [.. chosen.Concat(Neighbours(stream, run, chosen)).OrderBy(OrdinalOfLog).ThenBy(batch => batch.Position)];
    }

    private int OrdinalOfLog(BatchEntry batch) => logs.FindIndex(log => log.Id == batch.Log);

    private bool IsShortlyBefore(BatchEntry batch) => batch.Span.LatestNanos < request.FromNanos && (Int128)request.FromNanos - batch.Span.LatestNanos < MaxNeighbourNanos;

    private bool IsShortlyAfter(BatchEntry batch) => batch.Span.EarliestNanos > request.ToNanos && (Int128)batch.Span.EarliestNanos - request.ToNanos < MaxNeighbourNanos;

    /// <summary>A batch outside the range stays closed, unless it is from before there were checkpoints. Those must form an unbroken run.</summary>
    private bool Belongs(string stream, List<BatchEntry> run, int index)
    {
        BatchEntry batch = run[index];
        LogEnd end = EndOf(batch.Log);
        if (IsAskedFor(batch.Span) || end.Last is null)
        {
            return true;
        }

        if (end.CanClose(stream, batch.Position))
        {
            return false;
        }

        return index == 0 ? IsShortlyBefore(batch) : index < run.Count - 1 || (IsShortlyAfter(batch) && batch.Log == run[index - 1].Log);
    }

    /// <summary>
    /// For each edge of the range that the chosen batches do not reach, the nearest batch beyond it. Late and wildly dated batches
    /// may stand between the two in the log. None is taken from a later log, which would make the proof end in that one.
    /// </summary>
    private IEnumerable<BatchEntry> Neighbours(string stream, List<BatchEntry> run, List<BatchEntry> chosen)
    {
        IEnumerable<BatchEntry> Around(long edgeNanos) =>
            store.Find(request.Device, stream, long.CreateSaturating((Int128)edgeNanos - DayNanos), long.CreateSaturating((Int128)edgeNanos + DayNanos)).Sealed.Concat(run)
                .Where(batch => OrdinalOfLog(batch) <= OrdinalOfLog(chosen[^1]) && EndOf(batch.Log).CanClose(stream, batch.Position));

        if (chosen.TrueForAll(batch => batch.Span.EarliestNanos > request.FromNanos)
            && Around(request.FromNanos).Where(IsShortlyBefore).MaxBy(batch => batch.Span.LatestNanos) is { } before)
        {
            yield return before;
        }

        if (chosen.TrueForAll(batch => batch.Span.LatestNanos < request.ToNanos)
            && Around(request.ToNanos).Where(IsShortlyAfter).MinBy(batch => batch.Span.EarliestNanos) is { } after)
        {
            yield return after;
        }
    }

    /// <summary>With no checkpoint a verifier refuses a run with a hole, so a neighbour beyond one is dropped and a hole inside the range is an error.</summary>
    private void RefuseHoles(string stream, List<BatchEntry> run)
    {
        for (int i = run.Count - 1; i > 0; i--)
        {
            (BatchEntry before, BatchEntry after) = (run[i - 1], run[i]);
            if (EndOf(after.Log).Last is not null || after.Number == (before.Log == after.Log ? before.Number + 1 : 0))
            {
                continue;
            }

            if (i == run.Count - 1 && !IsAskedFor(after.Span))
            {
                run.RemoveAt(i);
            }
            else if (i == 1 && !IsAskedFor(before.Span))
            {
                run.RemoveAt(0);
            }
            else
            {
                throw new NotAvailableException(
                    $"The store lacks batches of '{stream}' between {UnixNanos.Format(before.Span.LatestNanos)} and {UnixNanos.Format(after.Span.EarliestNanos)}. Prove each side by itself, with --to and --from.");
            }
        }
    }
}
