using System.CommandLine;
using EdgeNode.Chain;
using EdgeNode.Chain.State;
using EdgeNode.Cli.Shell;
using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Network;

namespace EdgeNode.Cli.Commands;

/// <summary>The balance is in GAS. The block and its time are those of the state root, if there is one.</summary>
internal sealed record StateResult(bool Proved, string Address, decimal Balance, long FeePerByte, decimal ExecFeeFactor, uint? Block, string? Time);

internal static class StateCommand
{
    /// <summary>A root that is further below the verified tip is refused: an old balance would be as good as a false one.</summary>
    public const int MaxBlocksBehind = 100;

    private static readonly Argument<string?> Address = new("ADDRESS") { Description = "The account. Default: this device.", Arity = ArgumentArity.ZeroOrOne };

    public static Command Create() =>
        new Verb("state", "Show a balance and the fee policy, by state proof where that is possible.", "edgenode chain state", RunAsync)
        {
            Address, ChainOptions.Network, Options.Data, Options.Json,
        };

    private static async Task<int> RunAsync(Invocation invocation)
    {
        Hash160 account = invocation.Get(Address) is { } address ? Hash160.ParseAddress(address) : invocation.Folder.ReadKey().ScriptHash;
        using var client = new LightClient(invocation.ChosenNetwork(), []);
        RpcClient rpc = client.RequireRpc();
        StateResult result = client.Network.StateValidators.Count > 0
            ? await ProveAsync(client, rpc, account, invocation.Cancel)
            : Describe(account, await rpc.BalanceAsync(account, invocation.Cancel), await rpc.FeePolicyAsync(invocation.Cancel), null);
        return invocation.Report(result, () =>
        {
            Terminal.Line(result.Proved ? $"PROVED as of block {result.Block}, {result.Time}."
                : result.Block is null ? "NOT PROVED: these are the server's word, since the network file has no \"stateValidators\"."
                : $"NOT PROVED: an empty account cannot be, so the balance is the server's word. The fees are proved as of block {result.Block}, {result.Time}.");
            Terminal.Table([("Account", result.Address), ("Balance", $"{result.Balance} GAS"), ("Fee per byte", $"{result.FeePerByte}"), ("Execution fee factor", $"{result.ExecFeeFactor}")]);
        });
    }

    private static async Task<StateResult> ProveAsync(LightClient client, RpcClient rpc, Hash160 account, CancellationToken cancel)
    {
        Header tip = await client.SyncAsync(cancel);
        StateRoot root = await rpc.StateRootAsync(cancel);
        if (root.Check(client.Network) is { IsValid: false } verdict)
        {
            throw new CheckFailedException($"The server's state root for block {root.Index} is not signed by the network file's state validators: {verdict.Cause}.");
        }

        if ((long)root.Index + MaxBlocksBehind < tip.Index)
        {
            throw new CheckFailedException($"The server's state root is of block {root.Index}, and the chain is at block {tip.Index}. Use a server that is up to date.");
        }

        async Task<byte[]?> ValueAsync(StorageKey key) => await rpc.StateProofAsync(root.Root, key, cancel) is not { } bytes ? null
            : StateProof.Parse(bytes) is var proof && proof.Key.AsSpan().SequenceEqual(key.InTrie) ? proof.ValueUnder(root.Root)
            : throw new InvalidDataException("The proof is of another entry than the one asked for.");
        async Task<byte[]> PolicyAsync(StorageKey key) => await ValueAsync(key) ?? throw new InvalidDataException("It denies that the network has a fee policy.");

        try
        {
            byte[]? balance = await ValueAsync(NativeStorage.GasOf(account));
            FeePolicy fees = NativeStorage.ReadFees(await PolicyAsync(NativeStorage.FeePerByte), await PolicyAsync(NativeStorage.ExecFeeFactor));
            Header header = await client.HeaderAsync(root.Index, cancel) ?? throw new IOException($"No peer has block {root.Index}.");
            return Describe(account, balance is null ? 0 : NativeStorage.ReadBalance(balance), fees, header) with { Proved = balance is not null };
        }
        catch (InvalidDataException error)
        {
            throw new CheckFailedException($"What {rpc.Name} says does not hold. {error.Message}");
        }
    }

    private static StateResult Describe(Hash160 account, long balanceDatoshi, FeePolicy fees, Header? asOf) => new(
        Proved: false, account.ToAddress(), FeePolicy.InGas(balanceDatoshi), fees.FeePerByte, fees.ExecFeeFactor, asOf?.Index, asOf is null ? null : UnixNanos.Format(asOf.TimeNanos));
}
