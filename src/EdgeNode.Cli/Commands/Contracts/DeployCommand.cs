using System.CommandLine;
using System.Text;
using EdgeNode.Chain;
using EdgeNode.Chain.Scripts;
using EdgeNode.Cli.Shell;
using EdgeNode.Contracts;
using EdgeNode.Core;
using EdgeNode.Network;

namespace EdgeNode.Cli.Commands;

/// <summary>The state is <c>HALT</c> by an RPC server's word, or else <c>UNKNOWN</c>.</summary>
internal sealed record DeployResult(string Hash, string State, string Transaction, uint Block, decimal Gas);

internal static class DeployCommand
{
    /// <summary>The least fee for a deployment, unless a network has changed it.</summary>
    private const long LeastDeploymentDatoshi = 10 * FeePolicy.DatoshiPerGas;

    /// <summary>More than the call takes, when the contract has no <c>_deploy</c> method.</summary>
    private const long MostUnits = 200_000;

    private static readonly Argument<string> File = new("FILE") { Description = "The NEF. Its manifest is beside it, and ends in .manifest.json." };

    public static Command Create() => new Verb("deploy", "Deploy a contract with the device's GAS, and wait for the block.", "edgenode contract deploy out/fridge.nef", RunAsync)
    {
        File, Payment.MaxGas, Payment.Yes, ChainOptions.Network, Options.Data, Options.Json,
    };

    private static async Task<int> RunAsync(Invocation invocation)
    {
        string path = invocation.Get(File)!;
        byte[] nef = InputFile.ReadBytes(path, Nef.MaxBytes);
        uint checksum = ContractFiles.ParseNef(path, nef).Checksum;
        (Manifest manifest, string json) = ContractFiles.ReadManifest(path);
        byte[] script = new ScriptBuilder().Call(NativeContracts.Management, "deploy", nef, json).ToArray();
        if (script.Length > Transaction.MaxScriptBytes)
        {
            throw new UsageException($"The NEF and its manifest take {script.Length} bytes in a transaction, which has room for {Transaction.MaxScriptBytes}.");
        }

        KeyPair key = invocation.Folder.ReadKey();
        Hash160 hash = NativeContracts.HashOf(key.ScriptHash, checksum, manifest.Name);
        using var client = new LightClient(invocation.ChosenNetwork(), []);
        long systemFeeDatoshi = client.Rpc is null && !manifest.Methods.Any(method => method.Name == "_deploy")
            ? EstimateDatoshi(client.Network.Fees, nef.Length + Encoding.UTF8.GetByteCount(json))
            : RequireHalted(await client.RequireRpc().TryAsync(script, Payment.SignerOf(key), invocation.Cancel), $"Deploying {hash} would fail, so nothing was sent").Datoshi;

        (Transaction transaction, Inclusion inclusion) = await Payment.SendAsync(invocation, client, key, script, systemFeeDatoshi);
        Execution? outcome = inclusion.Execution is { } execution ? RequireHalted(execution, $"Transaction {transaction.Hash} was paid for, and failed") : null;
        var result = new DeployResult(
            hash.ToString(), outcome is null ? "UNKNOWN" : "HALT", transaction.Hash.ToString(), inclusion.Block.Index, FeePolicy.InGas(transaction.SystemFee + transaction.NetworkFee));
        return invocation.Report(result, () => Terminal.Line(outcome is null
            ? $"The deployment of {hash} is in block {result.Block}. Whether it succeeded is unknown: no RPC server says so."
            : $"Deployed {hash} in block {result.Block}."));
    }

    private static long EstimateDatoshi(FeePolicy fees, int bytes) => Math.Max(LeastDeploymentDatoshi, fees.SystemFee(0, bytes)) + fees.SystemFee(MostUnits, 0);

    private static Execution RequireHalted(Execution execution, string otherwise) => execution.HasHalted ? execution : throw new CheckFailedException($"{otherwise}: {execution.Fault}");
}
