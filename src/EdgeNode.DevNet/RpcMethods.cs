using System.Collections.Concurrent;
using System.Text.Json;
using System.Text.Json.Nodes;
using Akka.Actor;
using Neo;
using Neo.Extensions;
using Neo.Ledger;
using Neo.Network.P2P.Payloads;
using Neo.Persistence;
using Neo.SmartContract;
using Neo.SmartContract.Native;
using Neo.VM;
using Neo.VM.Types;
using Neo.Wallets;

namespace EdgeNode.DevNet;

/// <summary>The part of the reference node's RPC plugins that EdgeNode uses, answered by the reference node.</summary>
internal sealed class RpcMethods
{
    private const long MaxTrialDatoshi = 100 * Treasury.DatoshiPerGas;

    private readonly NeoSystem system;
    private readonly StateService state;

    /// <summary>Of the transactions since the start.</summary>
    private readonly ConcurrentDictionary<UInt256, JsonObject> executions = [];

    public RpcMethods(NeoSystem system, ValidatorSet stateValidators)
    {
        this.system = system;
        state = new StateService(system, stateValidators);
        Blockchain.Committing += (_, _, _, runs) =>
        {
            foreach (Blockchain.ApplicationExecuted run in runs.Where(run => run.Transaction is not null))
            {
                executions[run.Transaction!.Hash] = Describe("vmstate", run.VMState, run.GasConsumed, run.Exception, run.Stack, run.Notifications);
            }
        };
    }

    public async Task<JsonNode?> CallAsync(string? method, JsonArray given)
    {
        string Text(int at) => (string)given[at]!;
        byte[] Bytes(int at) => Convert.FromBase64String(Text(at));
        return method switch
        {
            "getblockcount" => NativeContract.Ledger.CurrentIndex(system.StoreView) + 1,
            "getblockheader" => Convert.ToBase64String(FindBlock(given[0]!).Header.ToArray()),
            "getblock" => Convert.ToBase64String(FindBlock(given[0]!).ToArray()),
            "sendrawtransaction" => await SendAsync(Bytes(0).AsSerializable<Transaction>()),
            "calculatenetworkfee" => new JsonObject { ["networkfee"] = $"{Bytes(0).AsSerializable<Transaction>().CalculateNetworkFee(system.StoreView, system.Settings, (Wallet?)null)}" },
            "invokescript" => Try(Bytes(0), given.ElementAtOrDefault(1)?.AsArray() ?? []),
            "getcontractstate" => JsonNode.Parse(FindContract(Text(0)).ToJson().ToString()),
            "getapplicationlog" => executions.TryGetValue(UInt256.Parse(Text(0)), out JsonObject? run)
                ? new JsonObject { ["txid"] = Text(0), ["executions"] = new JsonArray(run.DeepClone()) }
                : throw new RpcException(-105, "Unknown script container"),
            "getstateheight" => state.Height(),
            "getstateroot" => state.Root((uint)given[0]!),
            "getproof" => state.Proof(UInt256.Parse(Text(0)), FindContract(Text(1)).Id, Bytes(2)),
            _ => throw new RpcException(-32601, "Method not found"),
        };
    }

    private static JsonObject Describe(string stateKey, VMState state, long datoshi, Exception? fault, IEnumerable<StackItem> stack, IEnumerable<NotifyEventArgs> events) => new()
    {
        [stateKey] = state.ToString(),
        ["gasconsumed"] = $"{datoshi}",
        ["exception"] = fault?.GetBaseException().Message,
        ["stack"] = new JsonArray([.. stack.Select(Describe)]),
        ["notifications"] = new JsonArray([.. events.Select(raised =>
            new JsonObject { ["contract"] = raised.ScriptHash.ToString(), ["eventname"] = raised.EventName, ["state"] = Describe(raised.State) })]),
    };

    private static JsonNode? Describe(StackItem item)
    {
        try
        {
            return JsonNode.Parse(item.ToJson().ToString());
        }
        catch (InvalidOperationException error)
        {
            return $"error: {error.Message}";
        }
    }

    private Block FindBlock(JsonNode which) => (which.GetValueKind() == JsonValueKind.Number
        ? NativeContract.Ledger.GetBlock(system.StoreView, (uint)which)
        : NativeContract.Ledger.GetBlock(system.StoreView, UInt256.Parse((string)which!))) ?? throw new RpcException(-101, "Unknown block");

    private ContractState FindContract(string hash) =>
        NativeContract.ContractManagement.GetContract(system.StoreView, UInt160.Parse(hash)) ?? throw new RpcException(-102, "Unknown contract");

    private async Task<JsonNode> SendAsync(Transaction transaction) => (await system.Blockchain.Ask<Blockchain.RelayResult>(transaction, Producer.Timeout)).Result switch
    {
        VerifyResult.Succeed => new JsonObject { ["hash"] = transaction.Hash.ToString() },
        VerifyResult.InsufficientFunds => throw new RpcException(-511, "Insufficient funds - InsufficientFunds"),
        var refusal => throw new RpcException(-500, refusal.ToString()),
    };

    private JsonObject Try(byte[] script, JsonArray signers)
    {
        Transaction? container = signers.Count == 0 ? null : new Transaction
        {
            Signers = [.. signers.Select(signer => Signer.FromJson((Neo.Json.JObject)Neo.Json.JToken.Parse(signer!.ToJsonString())!))],
            Attributes = [],
            Script = script,
            Witnesses = [],
        };
        using StoreCache snapshot = system.GetSnapshotCache();
        using ApplicationEngine engine = ApplicationEngine.Run(script, snapshot, container, settings: system.Settings, gas: MaxTrialDatoshi);
        return Describe("state", engine.State, engine.FeeConsumed, engine.FaultException, engine.ResultStack, engine.Notifications);
    }
}
