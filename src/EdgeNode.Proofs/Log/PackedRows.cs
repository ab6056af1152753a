using EdgeNode.Chain;
using EdgeNode.Codec;

namespace EdgeNode.Proofs;

/// <summary>The rows of one batch in the packed layout, before the store gives them a stream's next number.</summary>
internal sealed record PackedRows(TimeOrigin Origin, RowSpan Span, ReadOnlyMemory<byte> Telemetry)
{
    public byte[] ToBytes() => WireWriter.ToArray(writer =>
    {
        writer.WriteVarInt((ulong)Origin);
        Span.Write(writer);
        writer.WriteBytes(Telemetry.Span);
    });

    public static PackedRows Parse(ReadOnlyMemory<byte> bytes)
    {
        var reader = new WireReader(bytes.Span);
        var origin = (TimeOrigin)reader.ReadVarInt((ulong)TimeOrigin.FileZoneAssumed);
        return new PackedRows(origin, RowSpan.Read(ref reader), bytes[reader.Position..]);
    }
}
