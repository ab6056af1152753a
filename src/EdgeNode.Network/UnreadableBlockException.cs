namespace EdgeNode.Network;

/// <summary>A block has a verified header and transactions of a form that is not known here. After a hard fork, honest peers send such.</summary>
internal sealed class UnreadableBlockException(uint index, byte[] bytes, InvalidDataException cause)
    : IOException($"Block {index} holds a transaction that this version cannot read: {cause.Message}", cause)
{
    /// <summary>The block as one peer sent it. It cannot be checked.</summary>
    public byte[] Bytes => bytes;
}
