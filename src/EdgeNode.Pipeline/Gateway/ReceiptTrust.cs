using EdgeNode.Chain;
using EdgeNode.Pipeline.Anchoring;
using EdgeNode.Proofs;

namespace EdgeNode.Pipeline.Gateway;

/// <summary>Checks receipts that come over the broker against the node's own trust root and the handovers that it has stored.</summary>
internal sealed class ReceiptTrust(StoredChain stored)
{
    private readonly NetworkFile network = stored.Network;
    private ValidatorTrust trust = new(stored.Network);

    /// <summary>What another node needs in order to trust a header.</summary>
    public IReadOnlyList<Header> HandoversFor(Header header) => stored.HandoversFor(header) ?? [];

    public bool Knows(Hash160 validators)
    {
        LoadUnlessTrusted(validators);
        return trust.Trusts(validators);
    }

    /// <summary>Keeps the handovers that trusted validators signed, and passes over the rest.</summary>
    public void Learn(IReadOnlyList<Header> handovers)
    {
        LoadStoredHandovers();
        List<Header> learnt = [.. handovers.Where(one => one.IsHandover && one.Index > network.TrustedIndex && (stored.Has(one) || trust.Learn(one).IsValid))];
        try
        {
            stored.AddHandovers(learnt);
        }
        catch (IOException)
        {
            // A receipt that relied on them could not be made into a proof.
            trust = new ValidatorTrust(network);
            throw;
        }
    }

    /// <exception cref="ProofException">A link does not hold.</exception>
    public void Check(Receipt receipt)
    {
        LoadUnlessTrusted(receipt.Anchor.Header.Signer);
        receipt.Check(trust);
    }

    private void LoadUnlessTrusted(Hash160 validators)
    {
        if (!trust.Trusts(validators))
        {
            LoadStoredHandovers();
        }
    }

    // A handover that was learnt late may stand lower than one that leads to its signers, so one pass is not always enough.
    private void LoadStoredHandovers()
    {
        List<Header> rest = stored.Handovers.FindAll(one => one.Index > network.TrustedIndex);
        int learnt;
        do
        {
            learnt = rest.RemoveAll(one => trust.Trusts(one.NextConsensus) || trust.Learn(one).IsValid);
        }
        while (learnt > 0);
    }
}
