using EdgeNode.Chain;

namespace EdgeNode.Proofs;

/// <summary>Writes a proof, record by record. It checks nothing: <see cref="Proof.Verify"/> is the one judge.</summary>
internal sealed class ProofWriter
{
    private readonly Stream output;
    private readonly RepeatedScript deviceScript = new();
    private readonly RepeatedScript validatorScript = new();

    public ProofWriter(Stream output, uint magic, Hash160 device, string stream)
    {
        this.output = output;
        output.Write(Proof.Tag.Bytes);
        Write(ProofRecord.Subject, writer =>
        {
            writer.WriteUInt32(magic);
            writer.WriteHash160(device);
            writer.WriteString(stream);
        });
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
        writer.WriteVarInt((ulong)receipt.Head.Size);
        writer.WriteHash256(receipt.Head.Root);
        deviceScript.Write(writer, receipt.Head.Witness);
        receipt.Path.Write(writer);
        receipt.Anchor.Write(writer, validatorScript);
    });

    public void Complete() => Write(ProofRecord.End, _ => { });

    private void Write(ProofRecord kind, Action<WireWriter> body) => output.Write(WireWriter.ToArray(writer =>
    {
        writer.WriteByte((byte)kind);
        writer.WriteVarBytes(WireWriter.ToArray(body));
    }));
}
