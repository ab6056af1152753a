using System.CommandLine;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using EdgeNode.Chain;
using EdgeNode.Chain.Inspection;
using EdgeNode.Chain.Scripts;
using EdgeNode.Cli.Shell;
using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Pipeline.Anchoring;

namespace EdgeNode.Cli.Commands;

/// <summary>One item. <paramref name="Decoded"/> has the shape that Neo's nodes give it.</summary>
internal sealed record InspectedResult(string Kind, string Hash, bool Valid, bool Checkable, string? Cause, string? Network, JsonNode? Decoded, List<string>? Disassembly)
{
    /// <summary>Left out in an item of a list.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public bool? TiedToTrustRoot { get; init; }
}

internal sealed record InspectedList(bool Valid, List<InspectedResult> Items, bool TiedToTrustRoot = false);

internal static class InspectCommand
{
    public const int MaxFileBytes = 32 << 20;

    private const string NoRoot = "This ties it to no trust root: it shows who signed, and not that they are the network's validators or that it is on the chain.";

    private static readonly Argument<string> File = InputFile.Argument("Binary, hex, Base64 or a node's JSON");
    private static readonly Option<string?> Network = Options.Network("The network for which it must be signed. Default: either of the two built in.");
    private static readonly Option<string?> As = Options.Choice<InspectedKind>("--as", "What it is. Default: whichever of block, header and tx fits.");

    public static Command Create() => new Verb(
        "inspect",
        "Decode a block, header, transaction, script or NEF, and check its Merkle root and witnesses.",
        "edgenode chain inspect block.json",
        Run)
    {
        File, Network, As, Options.Json,
    };

    private static int Run(Invocation invocation)
    {
        NetworkFile[] networks = Networks.Roots(invocation.Get(Network));
        InspectedKind? kind = invocation.Chosen<InspectedKind>(As);
        string path = invocation.Get(File)!;
        byte[] bytes = InputFile.ReadBytes(path, MaxFileBytes);
        if (kind is null && bytes.AsSpan().StartsWith(Contracts.Nef.Magic))
        {
            return NefListing.Report(invocation, path, bytes);
        }

        List<InspectedItem> items = InputFile.Parse(path, () => InspectedItem.ReadAll(bytes, kind));
        List<InspectionResult> results = InspectionResult.Of(items, networks);
        int valid = results.Count(result => result.Verdict.IsValid);
        int status = valid == results.Count ? ExitStatus.Done : ExitStatus.CheckFailed;
        void ForPerson() => Print(results, valid, networks);
        return results is [var only]
            ? invocation.Report(ToJson(only) with { TiedToTrustRoot = false }, ForPerson, status)
            : invocation.Report(new InspectedList(valid == results.Count, results.ConvertAll(ToJson)), ForPerson, status);
    }

    private static (string Kind, string Hash) Identify(InspectionResult result) => result.Item.Value switch
    {
        Header header => ("header", header.Hash.ToString()),
        Block block => ("block", block.Header.Hash.ToString()),
        Transaction transaction => ("tx", transaction.Hash.ToString()),
        var script => ("script", Hash160.Of((byte[])script).ToString()),
    };

    private static InspectedResult ToJson(InspectionResult result)
    {
        (string kind, string hash) = Identify(result);
        object value = result.Item.Value;
        JsonNode? decoded = value switch
        {
            Header header => NodeJsonWriter.Of(header),
            Block block => NodeJsonWriter.Of(block),
            Transaction transaction => NodeJsonWriter.Of(transaction),
            _ => null,
        };
        List<string>? listing = ((value as Transaction)?.Script ?? value as byte[]) is { } script ? [.. Disassembler.Lines(script)] : null;
        Verdict verdict = result.Verdict;
        return new InspectedResult(kind, hash, verdict.IsValid, verdict.Validity != Validity.NotCheckable, verdict.IsValid ? null : verdict.Cause, result.Network?.Name, decoded, listing);
    }

    private static void Print(List<InspectionResult> results, int valid, NetworkFile[] networks)
    {
        if (results is [var only])
        {
            Terminal.Line(Headline(only));
            Terminal.Line();
            Terminal.Table([.. Describe(only.Item.Value)]);
        }
        else
        {
            Terminal.Line($"{(valid == results.Count ? "VALID" : "NOT VALID")}: {valid} of {Words.Count(results.Count, "item")} hold.");
            results.FindAll(result => !result.Verdict.IsValid).ForEach(result => Terminal.Line(Headline(result)));
        }

        if (results[0].Item.Value is not byte[])
        {
            Terminal.Line();
            Terminal.Line(results.TrueForAll(result => result.Network is not null)
                ? NoRoot
                : $"Signatures were tried for {string.Join(" and ", networks.Select(network => network.Name))}. --network names another.");
        }
    }

    private static string Headline(InspectionResult result) => (Identify(result), result.Verdict) switch
    {
        (var (kind, hash), { IsValid: true }) => $"VALID: {kind} {hash}{(result.Network is { } network ? $", for {network.Name}" : "")}.",
        (var (kind, hash), var verdict) => $"{(verdict.Validity == Validity.Invalid ? "INVALID" : "NOT CHECKABLE")}: {kind} {hash}: {verdict.Cause}.",
    };

    private static IEnumerable<(string Label, string Text)> Describe(object value) => value switch
    {
        Header header =>
        [
            ("Index", $"{header.Index}"),
            ("Time", UnixNanos.Format(header.TimeNanos)),
            ("Previous", $"{header.Previous}"),
            ("Merkle root", $"{header.MerkleRoot}"),
            ("Signed by", header.Index == 0 ? "nobody: it is the genesis header" : header.Signer.ToAddress()),
            ("Next validators", header.NextConsensus.ToAddress() + (header.IsHandover ? " (not its signers)" : "")),
        ],
        Block block => [.. Describe(block.Header), .. block.Transactions.SelectMany(one => Describe(one).Prepend(("Transaction", $"{one.Hash}")).Prepend(("", "")))],
        Transaction transaction =>
        [
            ("Fees", $"{FeePolicy.Gas(transaction.SystemFee)} system, {FeePolicy.Gas(transaction.NetworkFee)} network"),
            ("Valid until", $"block {transaction.ValidUntilBlock}"),
            .. transaction.Signers.Select(signer => ("Signer", $"{signer.Account.ToAddress()} {NodeJsonWriter.Of(signer).ToJsonString()}")),
            .. transaction.Attributes.Select(attribute => ("Attribute", NodeJsonWriter.Of(attribute).ToJsonString())),
            .. Describe(transaction.Script),
        ],
        _ => Disassembler.Lines((byte[])value).Select(line => ("Script", line)),
    };
}
