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
    public List<Head> UnanchoredHeads() =>
        [.. store.Logs(store.Device).Where(log => log.Size > log.AnchoredOn(store.Magic)).Select(log => SignHead(log.Id, log.Size)).OfType<Head>()];
}
