using System.Text.Json.Nodes;
using EdgeNode.Chain;
using EdgeNode.Chain.Scripts;
using EdgeNode.Cli.Shell;
using EdgeNode.Contracts;

namespace EdgeNode.Cli.Commands;

/// <summary>What <c>chain inspect</c> says of a NEF. The methods are known only from a manifest beside it.</summary>
internal static class NefListing
{
    public static int Report(Invocation invocation, string path, byte[] bytes)
    {
        Nef nef = ContractFiles.ParseNef(path, bytes);
        ContractMethod[] methods = File.Exists(ContractFiles.ManifestBeside(path)) ? ContractFiles.ReadManifest(path).Manifest.Methods : [];
        string[] tokens = [.. nef.Tokens.Select(token => $"{NativeContracts.Name(token.Contract) ?? token.Contract.ToString()}.{token.Method}")];
        List<string> listing = Disassembler.Lines(nef.Script);
        var decoded = new JsonObject
        {
            ["compiler"] = nef.Compiler,
            ["source"] = nef.Source,
            ["checksum"] = nef.Checksum,
            ["tokens"] = new JsonArray([.. tokens.Select(token => (JsonNode)token)]),
            ["methods"] = new JsonArray([.. methods.Select(method => new JsonObject { ["name"] = method.Name, ["offset"] = method.Offset, ["signature"] = method.Signature })]),
        };
        var result = new InspectedResult("nef", Hash160.Of(nef.Script).ToString(), Valid: true, Checkable: true, null, null, decoded, listing) { TiedToTrustRoot = false };
        return invocation.Report(result, () =>
        {
            Terminal.Line($"VALID: a NEF by {nef.Compiler}, with the checksum {nef.Checksum}.{(methods.Length == 0 ? " No manifest beside it names its methods." : "")}");
            Terminal.Line();
            Terminal.Table([
                .. methods.Select(method => ("Method", $"{method.Offset:D4} {method.Signature}")),
                .. tokens.Select(token => ("Token", token)),
                .. listing.Select(line => ("Script", line))]);
        });
    }
}
