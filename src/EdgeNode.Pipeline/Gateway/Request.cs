using EdgeNode.Chain;
using EdgeNode.Proofs;

namespace EdgeNode.Pipeline.Gateway;

/// <summary>A device asks its gateway for receipts.</summary>
/// <param name="Head">The device's newest head.</param>
/// <param name="Anchored">The size up to which it has receipts.</param>
/// <param name="Urgent">Whether somebody is waiting, so that the gateway should anchor soon.</param>
internal sealed record Request(Head Head, long Anchored, bool Urgent)
{
    private static readonly FormatTag Tag = new("ENRQ", "request");

    public static bool Begins(ReadOnlySpan<byte> bytes) => bytes.StartsWith(Tag.Bytes[..^1]);

    public static Request Parse(ReadOnlySpan<byte> bytes) => WireReader.Whole(bytes, Read, "request");

    public byte[] ToBytes() => WireWriter.ToArray(writer =>
    {
        Tag.Write(writer);
        Head.Write(writer);
        writer.WriteVarInt((ulong)Anchored);
        writer.WriteBoolean(Urgent);
    });

    private static Request Read(ref WireReader reader)
    {
        Tag.Read(ref reader);
        return new Request(Head.Read(ref reader), (long)reader.ReadVarInt(Frontier.MaxSize), reader.ReadBoolean());
    }
}
