using EdgeNode.Chain;
using EdgeNode.Proofs;

namespace EdgeNode.Pipeline.Publishing;

/// <summary>
/// A device's word that it has lost the batches from one position up to another, to retention or damage. It is signed
/// because a gateway then stops asking for them, which nobody else on the broker may bring about.
/// </summary>
internal sealed record Gap(long From, Witness Witness)
{
    private static readonly FormatTag Tag = new("ENGP", "gap");

    public static Gap Sign(KeyPair key, LogId log, long from, long to) => new(from, key.Sign(Message(log, from, to)));

    public static Gap Read(ref WireReader reader) => new((long)reader.ReadVarInt(Frontier.MaxSize), Witness.Read(ref reader));

    public bool IsSigned(LogId log, long to) => WitnessVerifier.Check(Witness, log.Device, Message(log, From, to)).IsValid;

    public void Write(WireWriter writer)
    {
        writer.WriteVarInt((ulong)From);
        Witness.Write(writer);
    }

    private static byte[] Message(LogId log, long from, long to) => WireWriter.ToArray(writer =>
    {
        Tag.Write(writer);
        log.Write(writer);
        writer.WriteUInt64((ulong)from);
        writer.WriteUInt64((ulong)to);
    });
}
