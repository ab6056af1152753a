using EdgeNode.Chain;

namespace EdgeNode.Proofs;

/// <summary>
/// A device's signed word on the size and root of its log. The signed message is 81 bytes under a tag of its own, and Neo
/// signs 36, so a head can never pass as a transaction. It names no network.
/// </summary>
internal sealed record Head(LogId Log, long Size, Hash256 Root, Witness Witness)
{
    private static readonly FormatTag Tag = new("ENHD", "head");

    /// <summary>This head as a leaf of an anchor. It covers the witness, which shows that the device had signed by then.</summary>
    public Hash256 LeafHash => MerkleTree.LeafHash(ToBytes());

    public static Head Sign(KeyPair key, LogId log, long size, Hash256 root) => new(log, size, root, key.Sign(Message(log, size, root)));

    public Verdict Check() => WitnessVerifier.Check(Witness, Log.Device, Message(Log, Size, Root));

    /// <exception cref="ProofException">The witness is not the device's.</exception>
    public void RequireSigned() => ProofException.ThrowUnlessValid(Check(), ProofFault.DeviceSignature, $"The log is not signed by device {Log.Device.ToAddress()}");

    public byte[] ToBytes() => WireWriter.ToArray(Write);

    public void Write(WireWriter writer)
    {
        writer.WriteBytes(Message(Log, Size, Root));
        Witness.Write(writer);
    }

    public static Head Read(ref WireReader reader)
    {
        Tag.Read(ref reader);
        LogId log = LogId.Read(ref reader);
        ulong size = reader.ReadUInt64();
        return size <= Frontier.MaxSize
            ? new Head(log, (long)size, reader.ReadHash256(), Witness.Read(ref reader))
            : throw new InvalidDataException($"A head claims {size} batches; the limit is {Frontier.MaxSize}.");
    }

    private static byte[] Message(LogId log, long size, Hash256 root) => WireWriter.ToArray(writer =>
    {
        Tag.Write(writer);
        log.Write(writer);
        writer.WriteUInt64((ulong)size);
        writer.WriteHash256(root);
    });
}
