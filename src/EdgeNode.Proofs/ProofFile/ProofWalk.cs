using EdgeNode.Chain;

namespace EdgeNode.Proofs;

/// <summary>The rules of a proof, applied record by record.</summary>
internal sealed class ProofWalk
{
    private readonly ValidatorTrust trust;
    private readonly RepeatedScript deviceScript = new();
    private readonly RepeatedScript validatorScript = new();
    private readonly HashSet<LogId> logs = [];
    private LogId log;
    private Frontier? frontier;
    private long? lastNumber;
    private int unanchored;

    private ProofWalk(ReadOnlySpan<byte> subject, IEnumerable<NetworkFile> networks, Hash160? device)
    {
        var reader = new WireReader(subject);
        uint magic = reader.ReadUInt32();
        Device = reader.ReadHash160();
        Stream = reader.ReadString(StreamName.MaxBytes);
        reader.ExpectEnd("record");
        if (device is { } wanted && wanted != Device)
        {
            throw new ProofException(ProofFault.OtherDevice, $"The proof is of another device: {Device.ToAddress()}, not {wanted.ToAddress()}.");
        }

        Network = networks.FirstOrDefault(network => network.Magic == magic) ?? throw new ProofException(
            ProofFault.OtherNetwork,
            $"The proof is of another network (magic {magic}) than {string.Join(" or ", networks.Select(network => $"{network.Name} (magic {network.Magic})"))}.");
        trust = new ValidatorTrust(Network);
    }

    public NetworkFile Network { get; }

    public Hash160 Device { get; }

    public string Stream { get; }

    public List<Place> Batches { get; } = [];

    public List<VerifiedAnchor> Anchors { get; } = [];

    private Frontier Frontier => frontier ?? throw new InvalidDataException("A record comes before any log.");

    public static ProofWalk Through(RecordReader records, IEnumerable<NetworkFile> networks, Hash160? device)
    {
        records.ReadTag();
        (ProofRecord kind, ReadOnlyMemory<byte> body) = records.Next();
        ProofWalk walk = kind == ProofRecord.Subject ? new(body.Span, networks, device) : throw new InvalidDataException("It names no device.");
        do
        {
            (kind, body) = records.Next();
            walk.Step(kind, body, records.Position - body.Length);
        }
        while (kind != ProofRecord.End);

        records.ExpectEnd();
        return walk;
    }

    private void Step(ProofRecord kind, ReadOnlyMemory<byte> body, long offset)
    {
        var reader = new WireReader(body.Span);
        switch (kind)
        {
            case ProofRecord.Log:
                BeginLog(LogId.ReadRandom(Device, ref reader));
                break;
            case ProofRecord.Subtree:
                Extend(new Subtree(reader.ReadByte(), reader.ReadHash256()));
                break;
            case ProofRecord.Batch:
                AddBatch(Batch.Parse(body), offset);
                return;
            case ProofRecord.Handover:
                AddHandover(Header.Read(ref reader));
                break;
            case ProofRecord.Anchor:
                var head = new Head(log, (long)reader.ReadVarInt(Frontier.MaxSize), reader.ReadHash256(), deviceScript.Read(ref reader));
                AddReceipt(new Receipt(head, AnchorPath.Read(ref reader), Anchor.Read(ref reader, validatorScript)));
                break;
            case ProofRecord.End:
                EndLog();
                break;
            default:
                throw new InvalidDataException($"A record is of the unknown kind {(int)kind}.");
        }

        reader.ExpectEnd("record");
    }

    private void BeginLog(LogId next)
    {
        if (logs.Count > 0)
        {
            EndLog();
        }

        // Walking one log twice would let its numbers jump.
        if (logs.Count == Proof.MaxLogs || !logs.Add(next))
        {
            throw new InvalidDataException($"A log stands twice, or there are more than {Proof.MaxLogs}.");
        }

        (log, frontier, lastNumber) = (next, new Frontier(), null);
    }

    private void EndLog()
    {
        if (lastNumber is null || unanchored > 0)
        {
            throw new ProofException(ProofFault.Unanchored, lastNumber is null ? "The proof holds a log with no readings." : $"No anchor covers {Pending()}.");
        }
    }

    private void Extend(Subtree subtree)
    {
        if (!Frontier.Fits(subtree.Level))
        {
            throw new InvalidDataException($"A subtree of level {subtree.Level} cannot follow {Frontier.Size} leaves.");
        }

        Frontier.Append(subtree);
    }

    private void AddBatch(Batch batch, long offset)
    {
        if (batch.Stream != Stream)
        {
            throw new ProofException(ProofFault.Changed, $"Batch {batch.Number} is of another stream than the proof names: one of them was changed.");
        }

        // A proof may begin anywhere in its first log, but it enters each later log at that log's first batch.
        bool beginsNewLog = lastNumber is null && logs.Count > 1;
        if ((beginsNewLog ? 0 : lastNumber + 1) is { } expected && batch.Number != expected)
        {
            throw new ProofException(ProofFault.MissingBatch, $"Batch {expected} is missing: batch {batch.Number} stands in its place.");
        }

        if (Batches.Count == Proof.MaxBatches)
        {
            throw new InvalidDataException($"There are more than {Proof.MaxBatches} batches.");
        }

        Extend(new Subtree(0, batch.LeafHash));
        Batches.Add(new Place(offset, batch.Bytes.Length, batch.LeafHash, Anchors.Count, beginsNewLog));
        lastNumber = batch.Number;
        unanchored++;
    }

    private void AddHandover(Header header)
    {
        // A proof carries the way from genesis. To a verifier with a newer root, the part that does not lead on from it says nothing.
        if (header.Index > Network.TrustedIndex && trust.Trusts(header.Signer))
        {
            ProofException.ThrowUnlessValid(trust.Learn(header), ProofFault.UntrustedHeader, $"The handover in block {header.Index} is not signed by trusted validators");
        }
    }

    private void AddReceipt(Receipt receipt)
    {
        if (unanchored == 0)
        {
            throw new InvalidDataException("An anchor covers no new batch.");
        }

        if (receipt.Head.Size != Frontier.Size)
        {
            throw new ProofException(ProofFault.MissingBatch, $"The device signed a log of {receipt.Head.Size} batches and the proof accounts for {Frontier.Size}: something is missing or was added.");
        }

        if (receipt.Head.Root != Frontier.Root)
        {
            throw new ProofException(ProofFault.Changed, $"The readings were changed: the hash of {Pending()} is not what the device signed and anchored.");
        }

        receipt.Check(trust);
        Header header = receipt.Anchor.Header;
        Anchors.Add(new VerifiedAnchor(new BlockId(header.Index, header.Hash), receipt.Anchor.TimeNanos, receipt.Anchor.TransactionId));
        unanchored = 0;
    }

    private string Pending() => unanchored == 1 ? $"batch {lastNumber}" : $"batches {lastNumber - unanchored + 1} to {lastNumber}";

    /// <summary>Where a batch stands in the file, and the index of its anchor.</summary>
    internal readonly record struct Place(long Offset, int Length, Hash256 LeafHash, int Anchor, bool BeginsNewLog);
}
