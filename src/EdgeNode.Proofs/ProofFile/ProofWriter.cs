using EdgeNode.Chain;

namespace EdgeNode.Proofs;

/// <summary>Writes a proof, record by record. It checks nothing: <see cref="ProofWalk"/> is the one judge.</summary>
internal sealed class ProofWriter
{
    private readonly Stream output;
    private readonly RepeatedScript deviceScript = new();
    private readonly RepeatedScript validatorScript = new();

    public ProofWriter(Stream output, ProofSubject subject)
    {
        this.output = output;
        output.Write([.. Proof.Letters, (byte)subject.Version]);
        Write(ProofRecord.Subject, subject.Write);
    }

    public void BeginLog(LogId log) => Write(ProofRecord.Log, log.WriteRandom);

    public void Add(Subtree subtree) => Write(ProofRecord.Subtree, writer =>
    {
        writer.WriteByte((byte)subtree.Level);
        writer.WriteHash256(subtree.Hash);
    });

    public void Add(Batch batch) => Write(ProofRecord.Batch, writer => writer.WriteBytes(batch.Bytes.Span));

    public void AddHandover(Header header) => Write(ProofRecord.Handover, header.Write);

    /// <summary>Adds a receipt. The walk must stand at the size of its head.</summary>
    public void Add(Receipt receipt) => Write(ProofRecord.Anchor, writer =>
    {
        WriteHead(writer, receipt.Head);
        receipt.Path.Write(writer);
        receipt.Anchor.Write(writer, validatorScript);
    });

    /// <summary>Adds a head that has no anchor.</summary>
    public void Add(Head head) => Write(ProofRecord.Head, writer => WriteHead(writer, head));

    /// <summary>Adds a closed node to a tree: 0 is the device's, and the subject's streams count from 1.</summary>
    public void AddClosed(int tree, TreeNode node) => Write(ProofRecord.Closed, writer =>
    {
        writer.WriteCount(tree);
        node.Write(writer);
    });

    /// <summary>Gives the declaration of its stream's batches from here on.</summary>
    public void AddDeclaration(Batch declaration) => Write(ProofRecord.Declaration, writer => writer.WriteBytes(declaration.Bytes.Span));

    /// <summary>Adds the last leaf before a head. Each tree that has a path must stand at its size of then.</summary>
    public void AddCheckpoint(Batch checkpoint, IReadOnlyList<TreePath> paths) => Write(ProofRecord.Checkpoint, writer =>
    {
        writer.WriteVarBytes(checkpoint.Bytes.Span);
        writer.WriteList(paths, (path, to) => path.Write(to));
    });

    public void Complete() => Write(ProofRecord.End, _ => { });

    private void WriteHead(WireWriter writer, Head head)
    {
        writer.WriteVarInt((ulong)head.Size);
        writer.WriteHash256(head.Root);
        deviceScript.Write(writer, head.Witness);
    }

    private void Write(ProofRecord kind, Action<WireWriter> body) => output.Write(WireWriter.ToArray(writer =>
    {
        writer.WriteByte((byte)kind);
        writer.WriteVarBytes(WireWriter.ToArray(body));
    }));
}
