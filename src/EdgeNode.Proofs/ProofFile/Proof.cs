using EdgeNode.Chain;

namespace EdgeNode.Proofs;

/// <summary>The block and transaction that anchor some batches.</summary>
/// <param name="Block">The block.</param>
/// <param name="TimeNanos">The block's time, in nanoseconds since 1970 UTC. The batches existed by then.</param>
/// <param name="Transaction">The transaction's id.</param>
public sealed record VerifiedAnchor(BlockId Block, long TimeNanos, Hash256 Transaction);

/// <summary>A batch of a verified proof.</summary>
/// <param name="Batch">The batch.</param>
/// <param name="Anchor">The first anchor in the proof that covers it.</param>
/// <param name="BeginsNewLog">
/// Whether the device began a new log before this batch, as after a restore. The proof cannot show whether the log before
/// went any further, so batches may be missing at this place.
/// </param>
public sealed record VerifiedBatch(Batch Batch, VerifiedAnchor Anchor, bool BeginsNewLog);

/// <summary>A proof that has been verified whole. There is no other way to get at its readings.</summary>
public sealed class Proof
{
    /// <summary>Nine years of ten-minute batches. Verifying keeps about 50 bytes for each and 130 for each anchor.</summary>
    internal const int MaxBatches = 500_000;
    internal const int MaxLogs = 10_000;
    internal const int MaxRecordBytes = Batch.MaxBytes;

    internal static readonly FormatTag Tag = new("ENPF", "proof");

    private readonly Stream file;
    private readonly ProofWalk walk;

    private Proof(Stream file, ProofWalk walk) => (this.file, this.walk) = (file, walk);

    /// <summary>The network whose trust root was used.</summary>
    public NetworkFile Network => walk.Network;

    /// <summary>The device that signed the readings.</summary>
    public Hash160 Device => walk.Device;

    /// <summary>The stream's name.</summary>
    public string Stream => walk.Stream;

    /// <summary>The anchors, in the order of the log. There is at least one.</summary>
    public IReadOnlyList<VerifiedAnchor> Anchors => walk.Anchors;

    /// <summary>Verifies a proof offline, holding one record at a time.</summary>
    /// <param name="file">The proof, in a stream that can seek. It must stay open for <see cref="ReadBatches"/>.</param>
    /// <param name="networks">The trust roots that count. A proof never brings its own.</param>
    /// <param name="device">The device that must have signed, or null for any.</param>
    /// <exception cref="ProofException">The proof is refused.</exception>
    public static Proof Verify(Stream file, IEnumerable<NetworkFile> networks, Hash160? device = null)
    {
        ArgumentNullException.ThrowIfNull(file);
        ArgumentNullException.ThrowIfNull(networks);
        var records = new RecordReader(file);
        try
        {
            var proof = new Proof(file, ProofWalk.Through(records, networks, device));

            // Rows are decoded only now, so that a changed byte is reported as a change and not as a malformed row.
            foreach (VerifiedBatch verified in proof.ReadBatches())
            {
                verified.Batch.Measure();
            }

            return proof;
        }
        catch (InvalidDataException error)
        {
            string place = records.RecordAt == 0 ? "" : $"The proof is damaged or was changed, near byte {records.RecordAt}. ";
            throw new ProofException(ProofFault.Malformed, place + error.Message);
        }
    }

    /// <summary>Reads the batches from the file again, in order, and holds each to the hash that was verified.</summary>
    /// <exception cref="ProofException">The file has changed since it was verified.</exception>
    public IEnumerable<VerifiedBatch> ReadBatches()
    {
        foreach (ProofWalk.Place place in walk.Batches)
        {
            byte[] bytes = new byte[place.Length];
            file.Position = place.Offset;
            if (file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false) < bytes.Length || MerkleTree.LeafHash(bytes) != place.LeafHash)
            {
                throw new ProofException(ProofFault.Changed, "The proof was changed while it was being read.");
            }

            yield return new VerifiedBatch(Batch.Parse(bytes), walk.Anchors[place.Anchor], place.BeginsNewLog);
        }
    }
}
