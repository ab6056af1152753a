namespace EdgeNode.Pipeline.Relaying;

/// <summary>What came of readings that were sent to a contract.</summary>
internal enum RelayOutcome : byte
{
    /// <summary>They are in no block, or their transaction failed.</summary>
    NotRecorded,

    /// <summary>Their transaction is in a block, and no RPC server says whether it succeeded.</summary>
    Unknown,

    /// <summary>By an RPC server's word.</summary>
    Recorded,
}

/// <summary>The way by which readings reach a contract: the node's own link, or a gateway.</summary>
internal interface IReadingRoute
{
    /// <summary>Ends once they are in a block.</summary>
    /// <exception cref="IOException">They were not recorded. The message says why.</exception>
    Task<RelayOutcome> SendAsync(ReadingOrder order, CancellationToken cancel);
}
