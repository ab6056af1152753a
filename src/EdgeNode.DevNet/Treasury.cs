using Akka.Actor;
using Neo;
using Neo.Extensions;
using Neo.Ledger;
using Neo.Network.P2P.Payloads;
using Neo.SmartContract;
using Neo.SmartContract.Native;
using Neo.VM;
using Neo.Wallets;

namespace EdgeNode.DevNet;

/// <summary>What the first validators can do with their GAS and their seats on the committee, through ordinary transactions.</summary>
internal sealed class Treasury(NeoSystem system, ValidatorSet founders, Producer producer)
{
    public const long DatoshiPerGas = 100_000_000;

    public static UInt160 ParseAddress(string address)
    {
        try
        {
            return address.ToScriptHash(ProtocolSettings.Default.AddressVersion);
        }
        catch (Exception error) when (error is FormatException or ArgumentException)
        {
            throw new FormatException($"'{address}' is not a Neo N3 address. 'edgenode key address' prints a device's.");
        }
    }

    public decimal Balance(UInt160 account) => (decimal)NativeContract.GAS.BalanceOf(system.StoreView, account) / DatoshiPerGas;

    /// <summary>Returns the block that holds the transfer.</summary>
    public Task<uint> FundAsync(UInt160 account, int gas) => SendAsync(script => script
        .EmitDynamicCall(NativeContract.GAS.Hash, "transfer", founders.Validators.Account, account, gas * DatoshiPerGas, null)
        .Emit(OpCode.ASSERT));

    public Task<uint> SetPolicyAsync(int feePerByte, int execFeeFactor) => SendAsync(script => script
        .EmitDynamicCall(NativeContract.Policy.Hash, "setFeePerByte", feePerByte)
        .EmitDynamicCall(NativeContract.Policy.Hash, "setExecFeeFactor", execFeeFactor * ApplicationEngine.FeeFactor));

    private async Task<uint> SendAsync(Action<ScriptBuilder> write)
    {
        using var script = new ScriptBuilder();
        write(script);
        Quorum[] quorums = [.. new[] { founders.Validators, founders.Committee }.DistinctBy(quorum => quorum.Account)];
        var transaction = new Transaction
        {
            Nonce = (uint)Random.Shared.Next(),
            SystemFee = DatoshiPerGas,
            NetworkFee = 20 * DatoshiPerGas, // Enough at the highest policy that the command line allows.
            ValidUntilBlock = producer.Height + 1000,
            Signers = [.. quorums.Select(quorum => new Signer { Account = quorum.Account, Scopes = WitnessScope.CalledByEntry })],
            Attributes = [],
            Script = script.ToArray(),
            Witnesses = [],
        };
        transaction.Witnesses = [.. quorums.Select(quorum => founders.Sign(transaction, quorum))];
        using ApplicationEngine trial = ApplicationEngine.Run(transaction.Script, system.StoreView, transaction, settings: system.Settings);
        if (trial.State != VMState.HALT)
        {
            throw new IOException($"The transaction would fail. Is the network's GAS used up? {trial.FaultException?.Message}");
        }

        var admitted = await system.Blockchain.Ask<Blockchain.RelayResult>(transaction, Producer.Timeout);
        for (int blocks = 0; admitted.Result == VerifyResult.Succeed && blocks < 10; blocks++)
        {
            await producer.MakeBlockAsync();
            if (NativeContract.Ledger.GetTransactionState(system.StoreView, transaction.Hash) is { } state)
            {
                return state.BlockIndex;
            }
        }

        throw new IOException($"The node did not take the transaction into a block (its verdict: {admitted.Result}).");
    }
}
