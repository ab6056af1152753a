using System.CommandLine;
using System.Text.Json.Nodes;
using EdgeNode.Chain;
using EdgeNode.Cli.Shell;
using EdgeNode.Contracts;
using EdgeNode.Core;
using EdgeNode.Network;

namespace EdgeNode.Cli.Commands;

/// <summary>As <see cref="ScriptResult"/>. A call that was sent has its transaction and block, and may have the state <c>UNKNOWN</c>.</summary>
internal sealed record InvokeResult(string State, JsonArray Stack, decimal Gas, string? Fault, string? Transaction = null, uint? Block = null);

internal static class InvokeCommand
{
    private static readonly Argument<string> Contract = new("HASH") { Description = "The contract's hash, or a native contract's name such as GasToken." };
    private static readonly Argument<string> Method = new("METHOD") { Description = "The method." };
    private static readonly Argument<string[]> Arguments = new("ARG") { Description = "Its arguments, read by the types in the contract's manifest.", Arity = ArgumentArity.ZeroOrMore };
    private static readonly Option<bool> Send = new("--send") { Description = "Pay for the call and wait for its block. Without this it is only tried." };

    public static Command Create() =>
        new Verb("invoke", "Try a call of a contract on the RPC server, or send it.", "edgenode contract invoke GasToken decimals", RunAsync)
        {
            Contract, Method, Arguments, Send, Payment.MaxGas, Payment.Yes, ChainOptions.Network, Options.Data, Options.Json,
        };

    private static async Task<int> RunAsync(Invocation invocation)
    {
        Hash160 contract = CallArguments.ReadHash(invocation.Get(Contract)!)
            ?? throw new UsageException($"'{invocation.Get(Contract)}' is neither a contract's hash, 0x and 40 hex digits, nor a native contract's name.");
        using var client = new LightClient(invocation.ChosenNetwork(), []);
        RpcClient rpc = client.RequireRpc();
        Manifest manifest = Manifest.Parse(await rpc.ManifestAsync(contract, invocation.Cancel));
        byte[] script = CallArguments.Script(contract, manifest, invocation.Get(Method)!, invocation.Get(Arguments) ?? []);

        // Someone who only reads needs no key.
        KeyPair? key = invocation.Get(Send) || invocation.Folder.HasKey ? invocation.Folder.ReadKey() : null;
        Execution trial = await rpc.TryAsync(script, key is null ? null : Payment.SignerOf(key), invocation.Cancel);
        InvokeResult result = Describe(trial);
        if (invocation.Get(Send) && trial.HasHalted)
        {
            (Transaction sent, Inclusion inclusion) = await Payment.SendAsync(invocation, client, key!, script, trial.Datoshi);
            result = (inclusion.Execution is { } outcome ? Describe(outcome) : new InvokeResult("UNKNOWN", [], result.Gas, null)) with
            {
                Transaction = sent.Hash.ToString(),
                Block = inclusion.Block.Index,
            };
        }

        return invocation.Report(result, () => Print(result), result.State == "FAULT" ? ExitStatus.CheckFailed : ExitStatus.Done);
    }

    private static InvokeResult Describe(Execution execution) =>
        new(execution.HasHalted ? "HALT" : "FAULT", execution.Stack, FeePolicy.InGas(execution.Datoshi), execution.Fault);

    private static void Print(InvokeResult result)
    {
        string where = result.Block is null ? "in a trial" : $"in block {result.Block}, transaction {result.Transaction}";
        Terminal.Line($"{result.State} after {result.Gas} GAS {where}, by the RPC server's word{(result.Fault is { } fault ? $": {fault}" : ".")}");
        Terminal.Table([.. result.Stack.Select(item => ("Stack", Show(item)))]);
    }

    private static string Show(JsonNode? item) => item is not JsonObject typed ? $"{item}" : typed["value"] switch
    {
        JsonArray items when $"{typed["type"]}" != "Map" => $"[{string.Join(", ", items.Select(Show))}]",
        JsonValue plain when $"{typed["type"]}" is "Integer" or "Boolean" => $"{plain}",
        null => "null",
        var other => $"{typed["type"]} {other.ToJsonString()}",
    };
}
