namespace EdgeNode.Chain;

/// <summary>A transaction. Its hash covers the signed part only, never the witnesses. Fees are in datoshi.</summary>
internal sealed class Transaction
{
    public const int MaxBytes = 102_400;
    public const int MaxScriptBytes = 65_535;
    public const int MaxSignersAndAttributes = 16;

    /// <summary>Makes a transaction that has no witnesses yet.</summary>
    public Transaction(
        uint nonce, long systemFee, long networkFee, uint validUntilBlock,
        IReadOnlyList<Signer> signers, IReadOnlyList<TransactionAttribute> attributes, byte[] script)
    {
        (Nonce, SystemFee, NetworkFee, ValidUntilBlock) = (nonce, systemFee, networkFee, validUntilBlock);
        (Signers, Attributes, Script) = (signers, attributes, script);
        SignedPart = WireWriter.ToArray(WriteSignedPart);
        Hash = Hash256.Of(SignedPart);
    }

    public uint Nonce { get; }

    public long SystemFee { get; }

    public long NetworkFee { get; }

    /// <summary>The last block that may hold the transaction.</summary>
    public uint ValidUntilBlock { get; }

    /// <summary>The first of them pays.</summary>
    public IReadOnlyList<Signer> Signers { get; }

    public IReadOnlyList<TransactionAttribute> Attributes { get; }

    public byte[] Script { get; }

    public IReadOnlyList<Witness> Witnesses { get; private set; } = [];

    public byte[] SignedPart { get; }

    public Hash256 Hash { get; }

    public static Transaction Parse(ReadOnlySpan<byte> bytes) => WireReader.Whole(bytes, Read, "transaction");

    public static Transaction Read(ref WireReader reader)
    {
        int start = reader.Position;
        Transaction transaction = ReadSignedPart(ref reader);
        transaction.Witnesses = reader.ReadList(transaction.Signers.Count, Witness.Read, "The number of witnesses");
        Require(ref reader, transaction.Witnesses.Count == transaction.Signers.Count, "A transaction must have one witness for each signer");
        Require(ref reader, reader.Position - start <= MaxBytes, "A transaction is larger than Neo allows");
        return transaction;
    }

    public static Transaction ReadSignedPart(ref WireReader reader)
    {
        Require(ref reader, reader.ReadByte() == 0, "A transaction's version is not 0");
        uint nonce = reader.ReadUInt32();
        long systemFee = reader.ReadInt64();
        long networkFee = reader.ReadInt64();
        Require(ref reader, (systemFee | networkFee | (systemFee + networkFee)) >= 0, "A transaction's fee is negative or too large");
        uint validUntilBlock = reader.ReadUInt32();

        Signer[] signers = reader.ReadList(MaxSignersAndAttributes, Signer.Read, "The number of signers");
        Require(ref reader, signers.Length > 0, "A transaction has no signer");
        Require(ref reader, signers.DistinctBy(signer => signer.Account).Count() == signers.Length, "A transaction names a signer twice");

        var attributes = reader.ReadList(MaxSignersAndAttributes - signers.Length, TransactionAttribute.Read, "The number of attributes");
        bool repeats = attributes.CountBy(attribute => attribute.Type).Any(kind => kind.Value > 1 && kind.Key != AttributeType.Conflicts);
        Require(ref reader, !repeats, "A transaction repeats an attribute");

        byte[] script = reader.ReadVarBytes(MaxScriptBytes, "A script's length").ToArray();
        Require(ref reader, script.Length > 0, "A transaction's script is empty");
        return new Transaction(nonce, systemFee, networkFee, validUntilBlock, signers, attributes, script);
    }

    public Transaction WithWitnesses(params IReadOnlyList<Witness> witnesses) =>
        new(Nonce, SystemFee, NetworkFee, ValidUntilBlock, Signers, Attributes, Script) { Witnesses = witnesses };

    /// <summary>The transaction with the witness of its one signer.</summary>
    public Transaction SignedBy(KeyPair key, uint magic) => WithWitnesses(key.Sign(Witness.Message(magic, Hash)));

    /// <summary>A verdict for each signer.</summary>
    public Verdict[] CheckWitnesses(uint magic) =>
        [.. Witnesses.Zip(Signers, (witness, signer) => WitnessVerifier.Check(witness, signer.Account, Witness.Message(magic, Hash)))];

    public void Write(WireWriter writer)
    {
        writer.WriteBytes(SignedPart);
        writer.WriteList(Witnesses, static (witness, to) => witness.Write(to));
    }

    public byte[] ToArray() => WireWriter.ToArray(Write);

    private static void Require(ref WireReader reader, bool condition, string problem)
    {
        if (!condition)
        {
            throw reader.Error(problem);
        }
    }

    private void WriteSignedPart(WireWriter writer)
    {
        writer.WriteByte(0);
        writer.WriteUInt32(Nonce);
        writer.WriteInt64(SystemFee);
        writer.WriteInt64(NetworkFee);
        writer.WriteUInt32(ValidUntilBlock);
        writer.WriteList(Signers, static (signer, to) => signer.Write(to));
        writer.WriteList(Attributes, static (attribute, to) => attribute.Write(to));
        writer.WriteVarBytes(Script);
    }
}
