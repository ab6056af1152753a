namespace EdgeNode.Proofs;

/// <summary>
/// The records of a proof, each <c>kind u8, body as var-bytes</c>. A proof walks a log from its first leaf: the batches of
/// its streams stand in full and everything else as subtree hashes, so that at each anchor the walk has rebuilt the signed
/// root. No hash stands twice, and all heads are shown to be of one history.
/// </summary>
internal enum ProofRecord : byte
{
    End = 0,
    Subject = 1,
    Log = 2,
    Subtree = 3,
    Batch = 4,
    Handover = 5,
    Anchor = 6,

    // Only in version 2.
    Closed = 7,
    Declaration = 8,
    Checkpoint = 9,
    Head = 10,
}
