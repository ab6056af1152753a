using EdgeNode.Chain;
using EdgeNode.Pipeline.Anchoring;
using EdgeNode.Proofs;
using EdgeNode.Storage;

namespace EdgeNode.Pipeline.Publishing;

/// <summary>Cuts the device's logs into messages.</summary>
internal sealed class BatchMessages(ReadingView store, HeadSigner signer, KeyPair key)
{
    /// <summary>Batches share a message up to this size, which is within the limits of the common hosted brokers.</summary>
    public const int SharedBytes = 96 * 1024;

    /// <summary>The message that begins at a position, or at the first one after it that is still held. Null at the log's end.</summary>
    public BatchMessage? From(LogId id, long position, int sharedBytes = SharedBytes)
    {
        LogEntry? log = store.FindLog(id);
        for (long first = Math.Max(position, log?.FirstHeld ?? 0); first < log?.Size; first++)
        {
            if (ReadIntact(id, first) is { } batch && store.FrontierAt(id, first) is { } before && Fill(log, before, batch, sharedBytes) is { } message)
            {
                return first > position ? message with { Gap = Gap.Sign(key, id, position, first) } : message;
            }
        }

        return null;
    }

    /// <summary>A message ends where a receipt does, so that it can carry that receipt.</summary>
    private BatchMessage? Fill(LogEntry log, Frontier before, Batch first, int sharedBytes)
    {
        Receipt? receipt = store.ReceiptCovering(log.Id, before.Size);
        long end = Math.Min(receipt?.Head.Size ?? log.Size, before.Size + BatchMessage.MaxBatches);
        List<Batch> batches = [first];
        int bytes = first.Bytes.Length;
        while (before.Size + batches.Count < end && bytes < sharedBytes
            && ReadIntact(log.Id, before.Size + batches.Count) is { } next && bytes + next.Bytes.Length <= sharedBytes)
        {
            bytes += next.Bytes.Length;
            batches.Add(next);
        }

        long size = before.Size + batches.Count;
        return receipt?.Head.Size == size ? new BatchMessage(receipt.Head, before, batches) { Receipt = receipt }
            : signer.SignHead(log.Id, size) is { } head ? new BatchMessage(head, before, batches)
            : null;
    }

    private Batch? ReadIntact(LogId log, long position)
    {
        try
        {
            return store.ReadBatch(log, position);
        }
        catch (DamageException)
        {
            // One bad batch must not hold up all that follow. The next message declares the gap, and `audit` reports it.
            return null;
        }
    }
}
