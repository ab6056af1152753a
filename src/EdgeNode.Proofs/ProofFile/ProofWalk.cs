using EdgeNode.Chain;

namespace EdgeNode.Proofs;

/// <summary>The rules of a proof, applied record by record.</summary>
internal sealed class ProofWalk
{
    private const int MaxClosedNodes = 100_000;
    private const int MaxStatementBytes = 16 << 20;

    /// <summary>Every Neo N3 network has this genesis time, and none makes more than a block a second.</summary>
    private const long GenesisSeconds = 1_468_595_301;

    private readonly ValidatorTrust? trust;
    private readonly bool takesUnanchored;
    private readonly RepeatedScript deviceScript = new();
    private readonly RepeatedScript validatorScript = new();
    private readonly ParallelChecks checks = new();
    private readonly HashSet<LogId> logs = [];
    private readonly HashSet<string> streamsShown = [];
    private LogId log;
    private Frontier? frontier;
    private long statementBytes;

    // What has come since the last head.
    private (long First, long Last, int Count) newBatches;
    private bool hasNewStatement;
    private uint newestSealedAfter;
    private (Checkpoint Statement, TreePath[] Paths)? checkpoint;
    private bool endsWithHead;

    private ProofWalk(ProofSubject subject, IEnumerable<NetworkFile> networks, Hash160? device, bool takesUnanchored)
    {
        (Subject, this.takesUnanchored) = (subject, takesUnanchored);
        if (device is { } wanted && wanted != subject.Device)
        {
            throw new ProofException(ProofFault.OtherDevice, $"The proof is of another device: {subject.Device.ToAddress()}, not {wanted.ToAddress()}.");
        }

        // A device with no network can only sign.
        if (subject is { Version: 2, Magic: 0 } && !networks.Any(network => network.Magic == 0))
        {
            return;
        }

        Network = networks.FirstOrDefault(network => network.Magic == subject.Magic) ?? throw new ProofException(
            ProofFault.OtherNetwork,
            $"The proof is of another network (magic {subject.Magic}) than {string.Join(" or ", networks.Select(network => $"{network.Name} (magic {network.Magic})"))}.");
        trust = new ValidatorTrust(Network);
    }

    public ProofSubject Subject { get; }

    public NetworkFile? Network { get; }

    public List<Place> Batches { get; } = [];

    public List<VerifiedAnchor> Anchors { get; } = [];

    public List<Statement> Events { get; } = [];

    /// <summary>The trees of the last log: the device's, then the subject's streams'.</summary>
    public OpenedTree[] Trees { get; private set; } = [];

    /// <summary>The anchored checkpoints of the last log, each with the index of its anchor.</summary>
    public List<(Checkpoint Statement, int Anchor)> Checkpoints { get; } = [];

    /// <summary>The index of the last log's first batch.</summary>
    public int FirstBatchOfLastLog { get; private set; }

    /// <summary>Whether some of the proof is only signed.</summary>
    public bool HasUnanchored { get; private set; }

    /// <summary>The first batch whose rows do not decode. It is reported last, so that a changed byte is reported as a change.</summary>
    private InvalidDataException? Undecodable { get; set; }

    private Frontier Frontier => frontier ?? throw new InvalidDataException("A record comes before any log.");

    public static ProofWalk Through(RecordReader records, IEnumerable<NetworkFile> networks, Hash160? device, bool takesUnanchored)
    {
        int version = records.ReadTag();
        (ProofRecord kind, ReadOnlyMemory<byte> body) = records.Next();
        ProofSubject subject = kind == ProofRecord.Subject ? ProofSubject.Read(version, body.Span) : throw new InvalidDataException("It names no device.");
        var walk = new ProofWalk(subject, networks, device, takesUnanchored);
        try
        {
            do
            {
                (kind, body) = records.Next();
                walk.Step(kind, body, records.Position - body.Length);
            }
            while (kind != ProofRecord.End);
        }
        finally
        {
            // A receipt that fails comes earlier in the file than whatever ended the walk, so its failure takes that one's place.
            walk.checks.Finish();
        }

        records.ExpectEnd();
        return walk.Undecodable is { } error ? throw error : walk;
    }

    private void Step(ProofRecord kind, ReadOnlyMemory<byte> body, long offset)
    {
        if (kind > (Subject.Version == 1 ? ProofRecord.Anchor : ProofRecord.Head) || kind == ProofRecord.Subject)
        {
            throw new InvalidDataException($"A record is of the unknown kind {(int)kind}.");
        }

        if (checkpoint is not null && kind is not (ProofRecord.Handover or ProofRecord.Anchor or ProofRecord.Head))
        {
            throw new InvalidDataException("A checkpoint is not followed by its head.");
        }

        if (endsWithHead && kind is not (ProofRecord.Log or ProofRecord.End))
        {
            throw new InvalidDataException("A log goes on after a head that has no anchor.");
        }

        var reader = new WireReader(body.Span);
        switch (kind)
        {
            case ProofRecord.Log:
                BeginLog(LogId.ReadRandom(Subject.Device, ref reader));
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
                AddReceipt(new Receipt(ReadHead(ref reader), AnchorPath.Read(ref reader), Anchor.Read(ref reader, validatorScript)));
                break;
            case ProofRecord.Closed:
                AddClosed(TreeAt((int)reader.ReadVarInt(Proof.MaxStreams)), TreeNode.Read(ref reader));
                break;
            case ProofRecord.Declaration:
                AddDeclaration(Batch.Parse(body));
                return;
            case ProofRecord.Checkpoint:
                AddCheckpoint(Batch.Parse(reader.ReadVarBytes(Batch.MaxBytes).ToArray()), reader.ReadList(Proof.MaxStreams + 1, TreePath.Read));
                break;
            case ProofRecord.Head:
                AddHead(ReadHead(ref reader));
                break;
            default:
                EndLog();
                EndProof();
                break;
        }

        reader.ExpectEnd("record");
    }

    private Head ReadHead(ref WireReader reader) => new(log, (long)reader.ReadVarInt(Frontier.MaxSize), reader.ReadHash256(), deviceScript.Read(ref reader));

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

        log = next;
        frontier = new Frontier();
        Trees = [new(Checkpoint.DeviceTree), .. Subject.Streams.Select(stream => new OpenedTree(stream))];
        Checkpoints.Clear();
        FirstBatchOfLastLog = Batches.Count;
        endsWithHead = false;
    }

    private void EndLog()
    {
        if (Batches.Count == FirstBatchOfLastLog)
        {
            throw new ProofException(ProofFault.Unanchored, "The proof holds a log with no readings.");
        }

        if (newBatches.Count > 0 || hasNewStatement)
        {
            throw new ProofException(ProofFault.Unanchored, $"No anchor covers {Pending()}.");
        }
    }

    private void EndProof()
    {
        if (streamsShown.Count < Subject.Streams.Count)
        {
            throw new ProofException(ProofFault.Unanchored, "The proof names a stream of which it holds no readings.");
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

    private OpenedTree TreeAt(int index) => index < Trees.Length ? Trees[index] : throw new InvalidDataException("A record is of a tree that the proof does not have.");

    private OpenedTree TreeOf(string stream, Batch batch) => Array.Find(Trees, tree => tree.Stream == stream)
        ?? throw new ProofException(ProofFault.Changed, $"Batch {batch.Number} is of another stream than the proof names: one of them was changed.");

    private Statement ReadStatement(Batch batch, StatementKind kind)
    {
        statementBytes += batch.Bytes.Length;
        Statement statement = statementBytes <= MaxStatementBytes ? Statement.Parse(batch) : throw new InvalidDataException($"Its statements have more than {MaxStatementBytes} bytes.");
        hasNewStatement = true;
        return statement.Kind == kind ? statement : throw new InvalidDataException("A statement stands in the record of another kind.");
    }

    private void AddBatch(Batch batch, long offset)
    {
        Extend(new Subtree(0, batch.LeafHash));
        if (batch.IsStatement && Subject.Version > 1)
        {
            Statement happened = ReadStatement(batch, StatementKind.Event);
            TreeOf(happened.Stream, batch).AddEvent(batch, happened);
            Events.Add(happened);
            return;
        }

        OpenedTree tree = TreeOf(batch.Stream, batch);
        bool beginsNewLog = !tree.HasBatch && logs.Count > 1;
        RowSpan span = Measure(batch);
        if (tree.AddBatch(batch, span, beginsNewLog) is { } missing && Subject.Version == 1)
        {
            throw missing;
        }

        if (Batches.Count == Proof.MaxBatches)
        {
            throw new InvalidDataException($"There are more than {Proof.MaxBatches} batches.");
        }

        Batches.Add(new Place(offset, batch.Bytes.Length, batch.LeafHash, Anchors.Count, beginsNewLog, tree.Stream, span, tree.Declaration));
        streamsShown.Add(tree.Stream);
        newBatches = (newBatches.Count == 0 ? batch.Number : newBatches.First, batch.Number, newBatches.Count + 1);
        newestSealedAfter = Math.Max(newestSealedAfter, batch.SealedAfter?.Index ?? 0);
    }

    private RowSpan Measure(Batch batch)
    {
        try
        {
            return batch.Measure();
        }
        catch (InvalidDataException error)
        {
            Undecodable ??= error;
            return default;
        }
    }

    private static void AddClosed(OpenedTree tree, TreeNode node) =>
        tree.Close(tree.Closed.Count < MaxClosedNodes ? node : throw new InvalidDataException($"A tree has more than {MaxClosedNodes} closed nodes."));

    private void AddDeclaration(Batch batch)
    {
        Statement declaration = ReadStatement(batch, StatementKind.Declaration);
        TreeOf(declaration.Stream, batch).Declare(batch, declaration);
    }

    private void AddCheckpoint(Batch batch, TreePath[] paths)
    {
        Extend(new Subtree(0, batch.LeafHash));
        checkpoint = (Checkpoint.From(ReadStatement(batch, StatementKind.Checkpoint)), paths);
    }

    private void AddHandover(Header header)
    {
        // A proof carries the way from genesis. To a verifier with a newer root, the part that does not lead on from it says nothing.
        if (trust is not null && header.Index > Network!.TrustedIndex && trust.Trusts(header.Signer))
        {
            // The receipts before it are checked against what was trusted then.
            checks.Finish();
            ProofException.ThrowUnlessValid(trust.Learn(header), ProofFault.UntrustedHeader, $"The handover in block {header.Index} is not signed by trusted validators");
        }
    }

    private void AddReceipt(Receipt receipt)
    {
        ValidatorTrust trusted = trust ?? throw new InvalidDataException("It names no network, and has an anchor.");
        Header header = receipt.Anchor.Header;
        CheckLog(receipt.Head);
        checks.Add(() => receipt.Check(trusted));

        // A device that has moved to another network has batches that name a higher block of the old one. None names an impossible block.
        if (newestSealedAfter >= header.Index && newestSealedAfter > Math.Max(0, (long)(header.TimeMillis / 1000) - GenesisSeconds))
        {
            throw new InvalidDataException($"A batch says that it was sealed after block {newestSealedAfter}, and it is anchored in block {header.Index}.");
        }

        if (checkpoint is var (statement, _))
        {
            Checkpoints.Add((statement, Anchors.Count));
        }

        SettleTrees();
        Anchors.Add(new VerifiedAnchor(new BlockId(header.Index, header.Hash), receipt.Anchor.TimeNanos, receipt.Anchor.TransactionId));
    }

    private void AddHead(Head head)
    {
        if (!takesUnanchored)
        {
            throw new ProofException(ProofFault.Unanchored, $"No anchor covers {Pending()}: the device has only signed them.");
        }

        CheckLog(head);
        checks.Add(head.RequireSigned);
        for (int i = Batches.Count - newBatches.Count; i < Batches.Count; i++)
        {
            Batches[i] = Batches[i] with { Anchor = null };
        }

        SettleTrees();
        (HasUnanchored, endsWithHead) = (true, true);
    }

    private void CheckLog(Head head)
    {
        if (newBatches.Count == 0 && !hasNewStatement)
        {
            throw new InvalidDataException("An anchor covers no new batch.");
        }

        if (head.Size != Frontier.Size)
        {
            throw new ProofException(ProofFault.MissingBatch, $"The device signed a log of {head.Size} batches and the proof accounts for {Frontier.Size}: something is missing or was added.");
        }

        if (head.Root != Frontier.Root)
        {
            throw new ProofException(ProofFault.Changed, $"The readings were changed: the hash of {Pending()} is not what the device signed and anchored.");
        }
    }

    /// <summary>Holds the trees to the checkpoint before a head, if there is one, and begins the run up to the next head.</summary>
    private void SettleTrees()
    {
        TreePath[] paths = checkpoint?.Paths ?? [];
        foreach (TreePath path in paths)
        {
            Checkpoint statement = checkpoint!.Value.Statement;
            if (MerkleTree.RootFromInclusion(TreeAt(path.Tree).EntryHash, (ulong)path.Index, (ulong)statement.Trees, path.Hashes) != statement.Root)
            {
                throw new ProofException(ProofFault.MissingBatch, "The proof does not agree with the device's checkpoint: something was left out or changed.");
            }
        }

        for (int i = 0; i < Trees.Length; i++)
        {
            Trees[i].Settle(Array.Exists(paths, path => path.Tree == i), Anchors.Count);
        }

        newBatches = default;
        hasNewStatement = false;
        newestSealedAfter = 0;
        checkpoint = null;
    }

    private string Pending() =>
        newBatches.Count == 0 ? "a statement"
        : newBatches.Count == 1 ? $"batch {newBatches.Last}"
        : Subject.Streams.Count == 1 ? $"batches {newBatches.First} to {newBatches.Last}"
        : $"{newBatches.Count} batches";

    /// <summary>Where a batch stands in the file, and the index of its anchor.</summary>
    internal sealed record Place(long Offset, int Length, Hash256 LeafHash, int? Anchor, bool BeginsNewLog, string Stream, RowSpan Span, Statement? Declaration);
}
