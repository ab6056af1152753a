using System.Diagnostics.CodeAnalysis;
using System.Text.Json.Nodes;
using EdgeNode.Chain;
using EdgeNode.Network;
using EdgeNode.Pipeline.Anchoring;
using EdgeNode.Storage;

namespace EdgeNode.Pipeline.Relaying;

/// <summary>Pays for readings to be recorded in contracts, one transaction at a time, within a daily budget that anchors do not share.</summary>
[SuppressMessage("Design", "CA1001", Justification = "The semaphore never makes a wait handle.")]
internal sealed class ContractPayer(KeyPair key, ChainLink link, FeeAccount anchors, AnchorSettings settings, StateView state) : IReadingRoute
{
    public const int DefaultBudgetInFees = 2000;

    /// <summary>Where the balance is known, the GAS for so many anchors is never spent on readings.</summary>
    public const int AnchorsInReserve = 1000;

    private readonly string name = link.Stored.Name("contract-fees");
    private readonly SemaphoreSlim turn = new(1);

    public long DailyBudget => settings.ContractDailyBudget ?? (DefaultBudgetInFees * anchors.Rules.Stated);

    public Spending Spending => Spending.Stored(state, name);

    private LightClient Client => link.Client;

    public async Task<RelayOutcome> SendAsync(ReadingOrder order, CancellationToken cancel)
    {
        await turn.WaitAsync(cancel);
        try
        {
            (FeePolicy fees, Execution? trial) = await QuoteAsync(order, cancel);
            return trial is { HasHalted: false } ? throw new IOException($"The contract refuses the readings: {trial.Fault}")
                : trial is not null && HasThemAlready(trial) ? RelayOutcome.Recorded
                : await PayAsync(order, trial?.Datoshi ?? order.MostSystemFee(fees), fees, cancel);
        }
        finally
        {
            turn.Release();
        }
    }

    private static bool HasThemAlready(Execution trial) => trial.Stack.Count > 0 && trial.Stack.All(item => item is JsonObject typed && $"{typed["value"]}" == "false");

    private async Task<(FeePolicy Fees, Execution? Trial)> QuoteAsync(ReadingOrder order, CancellationToken cancel)
    {
        if (Client.Rpc is { } rpc)
        {
            return (await rpc.FeePolicyAsync(cancel), await rpc.TryAsync(order.Script, null, cancel));
        }

        // If anchors have had to pay more than the network file says, all fees have most likely risen alike.
        long risen = Math.Max((anchors.Spending.LastFee + anchors.Rules.Stated - 1) / anchors.Rules.Stated, 1);
        return (new FeePolicy(link.Network.Fees.FeePerByte * risen, link.Network.Fees.ExecFeeFactor * risen), null);
    }

    private async Task<RelayOutcome> PayAsync(ReadingOrder order, long systemFee, FeePolicy fees, CancellationToken cancel)
    {
        long? balance = await anchors.RefreshBalanceAsync(cancel);
        Header tip = await Client.SyncAsync(cancel);
        Transaction transaction = Client.Prepare(key, WitnessScopes.None, order.Script, systemFee, fees);
        long cost = transaction.SystemFee + transaction.NetworkFee;
        Spending before = Spending;
        if (link.Forked is { } fork)
        {
            throw new IOException(fork.What);
        }

        if (before.OnDayOf(tip) + cost > DailyBudget)
        {
            throw new IOException($"At {FeePolicy.Gas(cost)} they would exceed the daily budget of {FeePolicy.Gas(DailyBudget)}. Wait for midnight UTC, or raise contract_daily_budget under [anchor].");
        }

        if (balance - cost < AnchorsInReserve * fees.NetworkFee(FeeRules.TransactionBytes))
        {
            throw new IOException($"The GAS that is left is kept for anchors. Send more to {key.Address}.");
        }

        // It is counted before it is sent, so that no restart can exceed the budget.
        Save(before.After(cost, tip));
        string? trouble = null;
        if (await Client.DeliverAsync(transaction, tip.Index, cause => trouble = cause, cancel) is not { } inclusion)
        {
            Save(before);
            throw new IOException($"The network did not take the transaction: {key.Address} may have too little GAS, or the fees are too low. {trouble}".TrimEnd());
        }

        return inclusion.Execution is not { } execution ? RelayOutcome.Unknown
            : execution.HasHalted ? RelayOutcome.Recorded
            : throw new IOException($"Transaction {transaction.Hash} was paid for, and failed: {execution.Fault}");
    }

    private void Save(Spending spending) => state.Write(new StateChange(name, WireWriter.ToArray(spending.Write)));
}
