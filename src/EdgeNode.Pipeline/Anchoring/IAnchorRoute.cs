using EdgeNode.Proofs;

namespace EdgeNode.Pipeline.Anchoring;

/// <summary>The way by which the device's heads reach the chain: its own link, or a gateway. Receipts arrive in the store.</summary>
internal interface IAnchorRoute
{
    /// <summary>Why what was sent is most likely still not anchored, and what to do about it, in whole sentences.</summary>
    string LikelyCause { get; }

    /// <summary>The signed heads that are not anchored yet. On a gateway, those of its devices too.</summary>
    List<Head> WaitingHeads();

    /// <summary>Anchors what is sealed without waiting for the interval. Ends once that has been handed to a peer or a broker.</summary>
    Task SendNowAsync(CancellationToken cancel);
}
