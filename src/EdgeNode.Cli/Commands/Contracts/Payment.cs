using System.CommandLine;
using EdgeNode.Chain;
using EdgeNode.Cli.Shell;
using EdgeNode.Core;
using EdgeNode.Network;

namespace EdgeNode.Cli.Commands;

/// <summary>A transaction that the user has asked for, paid with the device's GAS.</summary>
internal static class Payment
{
    private const decimal DefaultMaxGas = 20;

    private static readonly TimeSpan LongestWait = TimeSpan.FromMinutes(10);

    public static Option<decimal?> MaxGas { get; } = new("--max-gas") { HelpName = "GAS", Description = $"The most to pay, whatever a server quotes. Default: {DefaultMaxGas}." };

    public static Option<bool> Yes { get; } = new("--yes") { Description = "Do not ask before paying on MainNet." };

    /// <summary>The device's witness counts only in the contract that is called, and not in those that it calls.</summary>
    public static Signer SignerOf(KeyPair key) => new(key.ScriptHash, WitnessScopes.CalledByEntry);

    /// <summary>Shows the cost, asks on MainNet, sends, and waits for the block.</summary>
    public static async Task<(Transaction Transaction, Inclusion Inclusion)> SendAsync(Invocation invocation, LightClient client, KeyPair key, byte[] script, long systemFeeDatoshi)
    {
        FeePolicy fees = client.Rpc is { } rpc ? await rpc.FeePolicyAsync(invocation.Cancel) : client.Network.Fees;
        Transaction Prepare() => client.Prepare(key, SignerOf(key).Scopes, script, systemFeeDatoshi, fees);
        Approve(invocation, client.Network, systemFeeDatoshi + Prepare().NetworkFee);

        Header tip = await client.SyncAsync(invocation.Cancel);
        Transaction transaction = Prepare();
        string? lastProblem = null;
        try
        {
            Inclusion inclusion = await client.DeliverAsync(transaction, tip.Index, cause => lastProblem = cause, invocation.Cancel).WaitAsync(LongestWait, invocation.Cancel)
                ?? throw new IOException($"The network did not take the transaction, and nothing was paid. {key.Address} may have too little GAS, or the fees are too low. {lastProblem}".TrimEnd());
            return (transaction, inclusion);
        }
        catch (TimeoutException)
        {
            throw new TimeoutException($"It is not known whether transaction {transaction.Hash} is in a block. {lastProblem}".TrimEnd());
        }
    }

    private static void Approve(Invocation invocation, NetworkFile network, long costDatoshi)
    {
        if (FeePolicy.InGas(costDatoshi) > (invocation.Get(MaxGas) ?? DefaultMaxGas))
        {
            throw new UsageException($"This would cost {FeePolicy.Gas(costDatoshi)}. To allow that, raise --max-gas.");
        }

        Terminal.Notice($"This costs {FeePolicy.Gas(costDatoshi)} on {network.Name}.");
        if (network.Magic != NetworkFile.MainNet.Magic || invocation.Get(Yes))
        {
            return;
        }

        Terminal.Notice("That is real money. Type yes to pay it.");
        if (Console.In.ReadLine()?.Trim() is not ("yes" or "y"))
        {
            throw new UsageException("Nothing was sent. In a script, agree with --yes.");
        }
    }
}
