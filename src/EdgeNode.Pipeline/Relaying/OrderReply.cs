using EdgeNode.Chain;
using EdgeNode.Proofs;

namespace EdgeNode.Pipeline.Relaying;

/// <summary>What a gateway says came of an order. It is not signed, and is only advice.</summary>
/// <param name="Order">The SHA-256 of the order's bytes.</param>
/// <param name="Outcome">What came of it.</param>
/// <param name="Cause">Why it was not recorded.</param>
internal sealed record OrderReply(Hash256 Order, RelayOutcome Outcome, string Cause = "")
{
    public const int MaxCauseChars = 500;

    private static readonly FormatTag Tag = new("ENCA", "answer to an order");

    public static OrderReply Parse(ReadOnlySpan<byte> bytes) => WireReader.Whole(bytes, Read, "answer to an order");

    public byte[] ToBytes() => WireWriter.ToArray(writer =>
    {
        Tag.Write(writer);
        writer.WriteHash256(Order);
        writer.WriteByte((byte)Outcome);
        writer.WriteString(Cause[..Math.Min(Cause.Length, MaxCauseChars)]);
    });

    private static OrderReply Read(ref WireReader reader)
    {
        Tag.Read(ref reader);
        return new OrderReply(reader.ReadHash256(), (RelayOutcome)reader.ReadVarInt((ulong)RelayOutcome.Recorded, "An outcome"), reader.ReadString(3 * MaxCauseChars));
    }
}
