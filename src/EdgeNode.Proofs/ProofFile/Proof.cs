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
public sealed record VerifiedBatch(Batch Batch, VerifiedAnchor Anchor, bool BeginsNewLog)
{
    /// <summary>False only in a proof from <see cref="Proof.VerifySigned"/>. <see cref="Anchor"/> is then all zeros.</summary>
    public bool IsAnchored { get; internal init; } = true;

    /// <summary>What the device had declared the stream to be when it took these readings, if anything.</summary>
    public Statement? Declaration { get; internal init; }
}

/// <summary>A proof that has been verified whole. There is no other way to get at its readings.</summary>
public sealed class Proof
{
    /// <summary>Nine years of ten-minute batches. Verifying keeps about 130 bytes for each batch, and as many for each anchor.</summary>
    internal const int MaxBatches = 500_000;
    internal const int MaxLogs = 10_000;
    internal const int MaxStreams = 64;
    internal const int MaxRecordBytes = Batch.MaxBytes;

    private static readonly VerifiedAnchor NoAnchor = new(default, 0, default);

    private readonly Stream file;
    private readonly ProofWalk walk;

    private Proof(Stream file, ProofWalk walk) => (this.file, this.walk) = (file, walk);

    /// <summary>The network whose trust root was used.</summary>
    /// <exception cref="InvalidOperationException">The proof has no anchor, and its device has no network.</exception>
    public NetworkFile Network => walk.Network ?? throw new InvalidOperationException("This proof is only signed, and names no network.");

    /// <summary>The device that signed the readings.</summary>
    public Hash160 Device => walk.Subject.Device;

    /// <summary>The name of the stream, or of the first of several.</summary>
    public string Stream => Streams[0];

    /// <summary>The names of all the proof's streams.</summary>
    public IReadOnlyList<string> Streams => walk.Subject.Streams;

    /// <summary>The anchors, in the order of the log. There is at least one, unless the proof is only signed.</summary>
    public IReadOnlyList<VerifiedAnchor> Anchors => walk.Anchors;

    /// <summary>Whether an anchor covers all of it. False only in a proof from <see cref="VerifySigned"/>.</summary>
    public bool IsAnchored => !walk.HasUnanchored;

    /// <summary>The events of the streams and of the whole device, in the order of the log.</summary>
    public IReadOnlyList<Statement> Events => walk.Events;

    internal static ReadOnlySpan<byte> Letters => "ENPF"u8;

    internal ProofSubject Subject => walk.Subject;

    /// <summary>How many streams the device had beside these, if a checkpoint says so.</summary>
    internal int? OtherStreams => walk.Checkpoints is [.., var last] ? Math.Max(0, last.Statement.Trees - 1 - Streams.Count) : null;

    /// <summary>Verifies a proof offline, holding a few records at a time.</summary>
    /// <param name="file">The proof, in a stream that can seek. It must stay open for <see cref="ReadBatches()"/>.</param>
    /// <param name="networks">The trust roots that count. A proof never brings its own.</param>
    /// <param name="device">The device that must have signed, or null for any.</param>
    /// <exception cref="ProofException">The proof is refused.</exception>
    public static Proof Verify(Stream file, IEnumerable<NetworkFile> networks, Hash160? device = null) => Walk(file, networks, device, takesUnanchored: false);

    /// <summary>
    /// As <see cref="Verify"/>, but takes a proof with readings that are only signed. Whoever holds the device's key can have
    /// written those at any time: see <see cref="IsAnchored"/>.
    /// </summary>
    /// <inheritdoc cref="Verify"/>
    public static Proof VerifySigned(Stream file, IEnumerable<NetworkFile> networks, Hash160? device = null) => Walk(file, networks, device, takesUnanchored: true);

    /// <summary>Whether the proof holds all that the device had recorded of one of its streams between two times, both included.</summary>
    public Completeness CompletenessOf(string stream, long fromNanos, long toNanos) =>
        Streams.Contains(stream) ? new(walk, stream, fromNanos, toNanos) : throw new ArgumentException("The proof has no such stream.", nameof(stream));

    /// <summary>Reads the batches of readings from the file again, in order, and holds each to the hash that was verified.</summary>
    /// <exception cref="ProofException">The file has changed since it was verified.</exception>
    public IEnumerable<VerifiedBatch> ReadBatches() => walk.Batches.Select(Read);

    /// <summary>Likewise those of one stream.</summary>
    public IEnumerable<VerifiedBatch> ReadBatches(string stream) => PlacesOf(stream).Select(Read);

    internal IEnumerable<ProofWalk.Place> PlacesOf(string stream) => walk.Batches.Where(place => place.Stream == stream);

    private static Proof Walk(Stream file, IEnumerable<NetworkFile> networks, Hash160? device, bool takesUnanchored)
    {
        ArgumentNullException.ThrowIfNull(file);
        ArgumentNullException.ThrowIfNull(networks);
        var records = new RecordReader(file);
        try
        {
            return new Proof(file, ProofWalk.Through(records, networks, device, takesUnanchored));
        }
        catch (InvalidDataException error)
        {
            string place = records.RecordAt == 0 ? "" : $"The proof is damaged or was changed, near byte {records.RecordAt}. ";
            throw new ProofException(ProofFault.Malformed, place + error.Message);
        }
    }

    private VerifiedBatch Read(ProofWalk.Place place)
    {
        byte[] bytes = new byte[place.Length];
        file.Position = place.Offset;
        if (file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false) < bytes.Length || MerkleTree.LeafHash(bytes) != place.LeafHash)
        {
            throw new ProofException(ProofFault.Changed, "The proof was changed while it was being read.");
        }

        VerifiedAnchor anchor = place.Anchor is { } index ? walk.Anchors[index] : NoAnchor;
        return new VerifiedBatch(Batch.Parse(bytes), anchor, place.BeginsNewLog) { IsAnchored = place.Anchor is not null, Declaration = place.Declaration };
    }
}
