using EdgeNode.Chain;

namespace EdgeNode.Proofs;

/// <summary>An anchor transaction in its block. All the heads that it anchors share it.</summary>
/// <param name="Transaction">The transaction's signed part. Its witness is left out: no id or root covers that.</param>
/// <param name="Index">Its place in the block.</param>
/// <param name="Path">Its path to the block's Merkle root.</param>
/// <param name="Header">The block's header.</param>
internal sealed record Anchor(byte[] Transaction, int Index, IReadOnlyList<Hash256> Path, Header Header)
{
    public Hash256 TransactionId { get; } = Hash256.Of(Transaction);

    public long TimeNanos => Header.TimeNanos;

    public bool IsInBlock => Index < 1 << Path.Count && TransactionTree.RootFromPath(TransactionId, Index, Path) == Header.MerkleRoot;

    /// <summary>The anchor of the transaction at an index of a block.</summary>
    public static Anchor In(Block block, int index) => new(
        block.Transactions[index].SignedPart,
        index,
        TransactionTree.Path(block.Ids, index),
        block.Header);

    /// <summary>
    /// Whether the transaction ends with the anchor script for a root, and its length. That makes it longer than the 32 bytes
    /// that an inner node of the block's tree is the hash of, so one cannot pass for the other.
    /// </summary>
    public bool Carries(Hash256 root)
    {
        byte[] script = AnchorTree.ScriptFor(root);
        return Transaction.AsSpan().EndsWith([(byte)script.Length, .. script]);
    }

    public void Write(WireWriter writer, RepeatedScript validators)
    {
        writer.WriteVarBytes(Transaction);
        writer.WriteVarInt((ulong)Index);
        writer.WriteHashes(Path);
        Header.WriteSignedPart(writer);
        validators.Write(writer, Header.Witness);
    }

    public static Anchor Read(ref WireReader reader, RepeatedScript validators)
    {
        byte[] transaction = reader.ReadVarBytes(Chain.Transaction.MaxBytes).ToArray();
        int index = (int)reader.ReadVarInt(ushort.MaxValue);
        IReadOnlyList<Hash256> path = reader.ReadHashes(TransactionTree.MaxPathLength);
        ReadOnlySpan<byte> signedPart = reader.ReadBytes(Header.SignedPartSize);
        return new Anchor(transaction, index, path, Header.FromSignedPart(signedPart, validators.Read(ref reader)));
    }
}
