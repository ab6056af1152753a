using EdgeNode.Chain;
using EdgeNode.Proofs;
using EdgeNode.Storage;

namespace EdgeNode.Pipeline.Anchoring;

/// <summary>Signs the device's logs. The store holds no key, and gives a root only once it is safe to sign.</summary>
internal sealed class HeadSigner(KeyPair key, ReadingView store, AnchoringView anchoring)
{
    /// <summary>Signs a log as it was at a size, or gives null when the batches before that are not held any more.</summary>
    public Head? SignHead(LogId log, long size) => anchoring.PrepareToSign(log, size) is { } root ? Head.Sign(key, log, size, root) : null;

    /// <summary>
    /// The heads of the device's logs that are not anchored to their end. A log that was given up is among them: its head is
    /// of a part of the one true history, and nothing is ever appended to it.
    /// </summary>
    public List<Head> UnanchoredHeads() => HeadsAt(log => log.Size);

    /// <summary>
    /// Likewise, but the present log ends at its last checkpoint while that is not anchored. An event can follow a seal at any moment, and
    /// a proof must end at a head that follows a checkpoint.
    /// </summary>
    public List<Head> CheckpointedHeads() => HeadsAt(log =>
    {
        long size = log.Id == store.OwnLog.Id ? anchoring.CheckpointedSize(log.Id) : 0;
        return size > log.AnchoredOn(store.Magic) ? size : log.Size;
    });

    private List<Head> HeadsAt(Func<LogEntry, long> sizeOf) =>
        [.. store.Logs(store.Device).Where(log => log.Size > log.AnchoredOn(store.Magic)).Select(log => SignHead(log.Id, sizeOf(log))).OfType<Head>()];
}
