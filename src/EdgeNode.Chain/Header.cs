using EdgeNode.Codec;

namespace EdgeNode.Chain;

/// <summary>A block's header. Its hash covers the signed part only, never the witness.</summary>
internal sealed class Header
{
    public const int SignedPartSize = 109;

    public Header(Hash256 previous, Hash256 merkleRoot, ulong timeMillis, ulong nonce, uint index, byte primary, Hash160 nextConsensus, Witness witness)
    {
        (Previous, MerkleRoot, TimeMillis, Nonce, Index, Primary, NextConsensus) = (previous, merkleRoot, timeMillis, nonce, index, primary, nextConsensus);
        Witness = witness;
        Signer = witness.ScriptHash;
        Hash = Hash256.Of(WireWriter.ToArray(WriteSignedPart));
    }

    public Hash256 Previous { get; }

    public Hash256 MerkleRoot { get; }

    public ulong TimeMillis { get; }

    public long TimeNanos => (long)Math.Min(TimeMillis, long.MaxValue / UnixNanos.PerMillisecond) * UnixNanos.PerMillisecond;

    public ulong Nonce { get; }

    public uint Index { get; }

    public byte Primary { get; }

    /// <summary>The validators who are to sign the next header.</summary>
    public Hash160 NextConsensus { get; }

    public Witness Witness { get; }

    public Hash256 Hash { get; }

    /// <summary>The validators whom the witness names. Whether they did sign is for <see cref="CheckWitness"/> to say.</summary>
    public Hash160 Signer { get; }

    /// <summary>Whether those who sign this header name others to sign the next.</summary>
    public bool IsHandover => Index > 0 && Signer != NextConsensus;

    public static Header Parse(ReadOnlySpan<byte> bytes) => WireReader.Whole(bytes, Read, "header");

    public static Header Read(ref WireReader reader)
    {
        ReadOnlySpan<byte> signedPart = reader.ReadBytes(SignedPartSize);
        return reader.ReadByte() == 1 ? FromSignedPart(signedPart, Witness.Read(ref reader)) : throw reader.Error("A header must have one witness");
    }

    /// <summary>Joins the 109 signed bytes with a witness that was kept apart.</summary>
    public static Header FromSignedPart(ReadOnlySpan<byte> signedPart, Witness witness)
    {
        var reader = new WireReader(signedPart);
        if (reader.ReadUInt32() is not 0 and var version)
        {
            throw new InvalidDataException($"A header has version {version}; only version 0 is known.");
        }

        var header = new Header(
            previous: reader.ReadHash256(),
            merkleRoot: reader.ReadHash256(),
            timeMillis: reader.ReadUInt64(),
            nonce: reader.ReadUInt64(),
            index: reader.ReadUInt32(),
            primary: reader.ReadByte(),
            nextConsensus: reader.ReadHash160(),
            witness);
        reader.ExpectEnd("header");
        return header;
    }

    public void WriteSignedPart(WireWriter writer)
    {
        writer.WriteUInt32(0);
        writer.WriteHash256(Previous);
        writer.WriteHash256(MerkleRoot);
        writer.WriteUInt64(TimeMillis);
        writer.WriteUInt64(Nonce);
        writer.WriteUInt32(Index);
        writer.WriteByte(Primary);
        writer.WriteHash160(NextConsensus);
    }

    public void Write(WireWriter writer)
    {
        WriteSignedPart(writer);
        writer.WriteByte(1);
        Witness.Write(writer);
    }

    public byte[] ToArray() => WireWriter.ToArray(Write);

    /// <summary>Whether <see cref="Signer"/> signed this header for a network. It does not say that the signer is to be trusted.</summary>
    public Verdict CheckWitness(uint magic) => WitnessVerifier.Run(Witness, Witness.Message(magic, Hash));
}
