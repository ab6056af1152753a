using EdgeNode.Chain;

namespace EdgeNode.Proofs;

/// <summary>Splits a proof file into its records, through one buffer.</summary>
internal sealed class RecordReader(Stream file)
{
    private byte[] buffer = new byte[4096];

    /// <summary>Where the last record began.</summary>
    public long RecordAt { get; private set; }

    public long Position => file.Position;

    /// <summary>Returns the proof's version.</summary>
    public int ReadTag()
    {
        int count = file.ReadAtLeast(buffer.AsSpan(0, FormatTag.Length), FormatTag.Length, throwOnEndOfStream: false);
        if (count < FormatTag.Length && Proof.Letters.StartsWith(buffer.AsSpan(0, count)))
        {
            throw Cut();
        }

        int version = buffer[FormatTag.Length - 1];
        return !buffer.AsSpan().StartsWith(Proof.Letters) ? throw new InvalidDataException("This is not an EdgeNode proof: it does not begin with 'ENPF'.")
            : version is 1 or 2 ? version
            : throw new InvalidDataException($"This proof is of version {version}, and only versions 1 and 2 are known here. Try a newer EdgeNode.");
    }

    /// <summary>The next record. Its body is good until the next call.</summary>
    public (ProofRecord Kind, ReadOnlyMemory<byte> Body) Next()
    {
        RecordAt = file.Position;
        Fill(0, 2);
        var kind = (ProofRecord)buffer[0];
        int rest = buffer[1] < 0xFD ? 0 : 2 << (buffer[1] - 0xFD);
        Fill(2, rest);
        int length = (int)new WireReader(buffer.AsSpan(1, 1 + rest)).ReadVarInt(Proof.MaxRecordBytes);
        buffer = length > buffer.Length ? new byte[length] : buffer;
        Fill(0, length);
        return (kind, buffer.AsMemory(0, length));
    }

    public void ExpectEnd()
    {
        if (file.ReadByte() >= 0)
        {
            throw new ProofException(ProofFault.Extended, $"The proof was extended: extra bytes follow its end at byte {file.Position - 1}.");
        }
    }

    private void Fill(int offset, int count)
    {
        if (file.ReadAtLeast(buffer.AsSpan(offset, count), count, throwOnEndOfStream: false) < count)
        {
            throw Cut();
        }
    }

    private ProofException Cut() => new(ProofFault.Cut, $"The proof is cut short: it stops after {file.Position} bytes, before its end.");
}
