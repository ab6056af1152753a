using EdgeNode.Chain;

namespace EdgeNode.Proofs;

/// <summary>What a proof says that it is of. The range is what its maker asked for, and only the default of a verifier's interval.</summary>
internal sealed record ProofSubject(int Version, uint Magic, Hash160 Device, IReadOnlyList<string> Streams, long FromNanos = long.MinValue, long ToNanos = long.MaxValue)
{
    /// <summary>Nobody signs the range, so only this check shows damage to it.</summary>
    private const int CheckBytes = 8;

    public static ProofSubject Read(int version, ReadOnlySpan<byte> body)
    {
        var reader = new WireReader(body);
        (uint magic, Hash160 device) = (reader.ReadUInt32(), reader.ReadHash160());
        ProofSubject subject = version == 1
            ? new(version, magic, device, [ReadName(ref reader)])
            : new(version, magic, device, reader.ReadList(Proof.MaxStreams, ReadName, "The number of streams"), reader.ReadInt64(), reader.ReadInt64());
        if (version > 1 && !CheckOf(body[..reader.Position]).AsSpan().SequenceEqual(reader.ReadBytes(CheckBytes)))
        {
            throw new InvalidDataException("Its subject is damaged.");
        }

        reader.ExpectEnd("record");
        bool isValid = subject.Streams.Count > 0 && subject.Streams.Distinct().Count() == subject.Streams.Count && subject.FromNanos <= subject.ToNanos;
        return isValid && !subject.Streams.Contains(Statement.StreamName) ? subject : throw new InvalidDataException("It names no stream, one twice or the statements, or its range is reversed.");
    }

    public void Write(WireWriter writer)
    {
        byte[] fields = WireWriter.ToArray(WriteFields);
        writer.WriteBytes(Version == 1 ? fields : [.. fields, .. CheckOf(fields)]);
    }

    private void WriteFields(WireWriter writer)
    {
        writer.WriteUInt32(Magic);
        writer.WriteHash160(Device);
        if (Version == 1)
        {
            writer.WriteString(Streams.Single());
            return;
        }

        writer.WriteList(Streams, (stream, to) => to.WriteString(stream));
        writer.WriteInt64(FromNanos);
        writer.WriteInt64(ToNanos);
    }

    private static byte[] CheckOf(ReadOnlySpan<byte> fields) => Hash256.Of(fields).AsSpan()[..CheckBytes].ToArray();

    private static string ReadName(ref WireReader reader) => reader.ReadString(StreamName.MaxBytes);
}
