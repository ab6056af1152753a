namespace EdgeNode.Chain;

/// <summary>
/// The sets of validators that a trust root leads to: those the root names, and those to whom a trusted set has handed over.
/// A set stays trusted after it has retired, because a proof does not show when it did. Not thread-safe.
/// </summary>
internal sealed class ValidatorTrust(NetworkFile network)
{
    public const int MaxSets = 65_536;

    private readonly HashSet<Hash160> sets = [network.TrustedHeader.NextConsensus];

    public bool Trusts(Hash160 validators) => sets.Contains(validators);

    /// <summary>Whether trusted validators signed a header for this network.</summary>
    public Verdict Check(Header header) => Trusts(header.Signer)
        ? header.CheckWitness(network.Magic)
        : Verdict.Invalid($"its signers ({header.Signer.ToAddress()}) are strangers: no handover leads to them from the trust root");

    /// <summary>Checks a header, and trusts the validators it names if it is valid and newer than the trust root.</summary>
    public Verdict Learn(Header header)
    {
        Verdict verdict = Check(header);
        if (!verdict.IsValid || header.Index <= network.TrustedHeader.Index || Trusts(header.NextConsensus))
        {
            return verdict;
        }

        if (sets.Count >= MaxSets)
        {
            return Verdict.Invalid($"more than {MaxSets} sets of validators would have to be trusted");
        }

        sets.Add(header.NextConsensus);
        return verdict;
    }
}
