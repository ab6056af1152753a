using EdgeNode.Chain.Scripts;

namespace EdgeNode.Chain.Inspection;

/// <summary>Whether an item is consistent in itself. That ties it to no trust root: anyone can sign a header with keys of their own.</summary>
/// <param name="Item">What was checked.</param>
/// <param name="Verdict">The worst of all its checks.</param>
/// <param name="Network">The network for which it is signed, if it is signed for any of those tried.</param>
internal sealed record InspectionResult(InspectedItem Item, Verdict Verdict, NetworkFile? Network)
{
    public static List<InspectionResult> Of(List<InspectedItem> items, IReadOnlyList<NetworkFile> networks)
    {
        HashSet<Hash160> named = [.. items.Select(HeaderOf).OfType<Header>()
            .Concat(networks.SelectMany(network => network.Handovers.Append(network.TrustedHeader))).Select(header => header.NextConsensus)];

        // A header's hash does not cover its witness, and a key that did not sign could be swapped unseen unless some header names the set.
        return items.ConvertAll(item => Of(item, networks) is var result
            && result.Verdict.IsValid && HeaderOf(item) is { IsHandover: true } header && !named.Contains(header.Signer)
            ? result with { Verdict = Verdict.NotCheckable("it is a handover or its witness was changed, and only the header before it can tell: put both in one file") }
            : result);
    }

    private static Header? HeaderOf(InspectedItem item) => item.Value as Header ?? (item.Value as Block)?.Header;

    private static InspectionResult Of(InspectedItem item, IReadOnlyList<NetworkFile> networks)
    {
        if (item.Value is byte[] script)
        {
            return new InspectionResult(item, Check(script), null);
        }

        IEnumerable<InspectionResult> tries = networks.Select(network => new InspectionResult(item, Check(item.Value, network), network));
        InspectionResult best = tries.FirstOrDefault(result => result.Verdict.Validity != Validity.Invalid) ?? tries.First() with { Network = null };
        return item.Misstated is { } cause ? best with { Verdict = Verdict.Invalid(cause) } : best;
    }

    private static Verdict Check(object value, NetworkFile network) => value switch
    {
        Header header => Check(header, network),
        Block { MatchesMerkleRoot: false } => Verdict.Invalid("the transactions do not give the header's Merkle root"),
        Block block => Worst(block.Transactions.Select(one => About($"transaction {one.Hash}", Check(one, network))).Prepend(Check(block.Header, network))),
        _ => Check((Transaction)value, network),
    };

    private static Verdict Check(byte[] script) =>
        ScriptMachine.Parse(script) is null ? Verdict.Invalid("the script has a malformed instruction or jump") : Verdict.Valid;

    private static Verdict Check(Transaction transaction, NetworkFile network) => Worst(transaction.CheckWitnesses(network.Magic)
        .Zip(transaction.Signers, (verdict, signer) => About($"signer {signer.Account.ToAddress()}", verdict)).Append(Check(transaction.Script)));

    private static Verdict Check(Header header, NetworkFile network)
    {
        if (header.Index == 0)
        {
            // It is unsigned, so all that can be done is to compare it.
            Header genesis = network.TrustedIndex == 0 ? network.TrustedHeader : NetworkFile.Genesis(network.FirstValidators);
            return header.Hash == genesis.Hash && header.Witness == genesis.Witness ? Verdict.Valid : Verdict.Invalid("it is not the network's genesis header");
        }

        byte[][]? keys = StandardScripts.ReadKeys(header.Witness.Verification, out _)?.Select(key => key.ToArray()).ToArray();
        return keys is null || !keys.All(key => PublicKeys.IsValid(key)) || !StandardScripts.Validators(keys).AsSpan().SequenceEqual(header.Witness.Verification)
            ? Verdict.Invalid("the header's verification script is not that of a set of validators")
            : About("the header's witness", header.CheckWitness(network.Magic));
    }

    private static Verdict About(string what, Verdict verdict) => verdict.IsValid ? verdict : verdict with { Cause = $"{what}: {verdict.Cause}" };

    private static Verdict Worst(IEnumerable<Verdict> verdicts) => verdicts.MinBy(verdict => verdict.Validity switch { Validity.Invalid => 0, Validity.NotCheckable => 1, _ => 2 });
}
