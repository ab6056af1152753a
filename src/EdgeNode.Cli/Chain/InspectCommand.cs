using System.CommandLine;
using System.Text.Json.Nodes;
using EdgeNode.Chain;
using EdgeNode.Chain.Inspection;
using EdgeNode.Chain.Scripts;
using EdgeNode.Cli.Shell;
using EdgeNode.Pipeline;

namespace EdgeNode.Cli.Chain;

internal static class InspectCommand
{
    public const int MaxFileBytes = 32 << 20;

    private const string NoRoot = "This ties it to no trust root: it shows who signed, and not that they are the network's validators or that it is on the chain.";

    private static readonly Argument<string> File = InputFile.Argument("Binary, hex, Base64 or a node's JSON");
    private static readonly Option<string?> Network = Options.Network("The network for which it must be signed. Default: either of the two built in.");
    private static readonly Option<string?> As = Options.Choice<SpecimenKind>("--as", "What it is. Default: whichever of block, header and tx fits.");

    public static Command Create() => new Verb(
        "inspect",
        "Decode a block, header, transaction or script, and check its Merkle root and witnesses.",
        "edgenode chain inspect block.json",
        Run)
    {
        File, Network, As, Options.Json,
    };

    private static int Run(Invocation invocation)
    {
        NetworkFile[] networks = Networks.Roots(invocation.Get(Network));
        SpecimenKind? kind = invocation.Chosen<SpecimenKind>(As);
        List<Finding> findings = Finding.Of(Read(invocation.Get(File)!, kind), networks);
        int valid = findings.Count(finding => finding.Verdict.IsValid);
        JsonObject json = findings is [var only] ? ToJson(only) : new() { ["valid"] = valid == findings.Count, ["items"] = new JsonArray([.. findings.Select(ToJson)]) };
        json["tiedToTrustRoot"] = false;
        return invocation.Report(json, () => Print(findings, valid, networks), valid == findings.Count ? ExitStatus.Done : ExitStatus.CheckFailed);
    }

    private static List<Specimen> Read(string path, SpecimenKind? kind)
    {
        byte[] bytes = InputFile.ReadBytes(path, MaxFileBytes);
        try
        {
            return Specimen.ReadAll(bytes, kind);
        }
        catch (FormatException error)
        {
            throw new FormatException($"{InputFile.Name(path)}: {error.Message}", error);
        }
    }

    private static (string Kind, string Hash) Identify(Finding finding) => finding.Specimen.Value switch
    {
        Header header => ("header", header.Hash.ToString()),
        Block block => ("block", block.Header.Hash.ToString()),
        Transaction transaction => ("tx", transaction.Hash.ToString()),
        var script => ("script", Hash160.Of((byte[])script).ToString()),
    };

    private static JsonObject ToJson(Finding finding)
    {
        static JsonArray Listing(byte[] script) => new([.. Disassembler.Lines(script).Select(line => JsonValue.Create(line))]);
        (string kind, string hash) = Identify(finding);
        object value = finding.Specimen.Value;
        return new JsonObject
        {
            ["kind"] = kind,
            ["hash"] = hash,
            ["valid"] = finding.Verdict.IsValid,
            ["checkable"] = finding.Verdict.Validity != Validity.NotCheckable,
            ["cause"] = finding.Verdict.IsValid ? null : finding.Verdict.Cause,
            ["network"] = finding.Network?.Name,
            ["decoded"] = value switch { Header header => NodeJsonWriter.Of(header), Block block => NodeJsonWriter.Of(block), Transaction one => NodeJsonWriter.Of(one), _ => null },
            ["disassembly"] = ((value as Transaction)?.Script ?? value as byte[]) is { } script ? Listing(script) : null,
        };
    }

    private static void Print(List<Finding> findings, int valid, NetworkFile[] networks)
    {
        if (findings is [var only])
        {
            Terminal.Line(Headline(only));
            Terminal.Line();
            Terminal.Table([.. Describe(only.Specimen.Value)]);
        }
        else
        {
            Terminal.Line($"{(valid == findings.Count ? "VALID" : "NOT VALID")}: {valid} of {Words.Count(findings.Count, "item")} hold.");
            findings.FindAll(finding => !finding.Verdict.IsValid).ForEach(finding => Terminal.Line(Headline(finding)));
        }

        if (findings[0].Specimen.Value is not byte[])
        {
            Terminal.Line();
            Terminal.Line(findings.TrueForAll(finding => finding.Network is not null)
                ? NoRoot
                : $"Signatures were tried for {string.Join(" and ", networks.Select(network => network.Name))}. --network names another.");
        }
    }

    private static string Headline(Finding finding) => (Identify(finding), finding.Verdict) switch
    {
        (var (kind, hash), { IsValid: true }) => $"VALID: {kind} {hash}{(finding.Network is { } network ? $", for {network.Name}" : "")}.",
        (var (kind, hash), var verdict) => $"{(verdict.Validity == Validity.Invalid ? "INVALID" : "NOT CHECKABLE")}: {kind} {hash}: {verdict.Cause}.",
    };

    private static IEnumerable<(string Label, string Text)> Describe(object value) => value switch
    {
        Header header =>
        [
            ("Index", $"{header.Index}"),
            ("Time", Codec.UnixNanos.Format(header.TimeNanos)),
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
