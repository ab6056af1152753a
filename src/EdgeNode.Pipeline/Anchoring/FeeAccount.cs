using EdgeNode.Chain;
using EdgeNode.Core;
using EdgeNode.Storage;

namespace EdgeNode.Pipeline.Anchoring;

/// <summary>The device's GAS: what it has spent, what it may spend, and what an RPC server, if there is one, says about it.</summary>
internal sealed class FeeAccount(Hash160 account, StateView state, ChainLink link, AnchorSettings settings)
{
    private const int LowDays = 7;

    private static readonly TimeSpan AdviceTimeout = TimeSpan.FromSeconds(5);

    private readonly string spendingName = link.Stored.Name("fees");
    private readonly string tooLowName = link.Stored.Name("fee-too-low");

    public string Address => account.ToAddress();

    public FeeRules Rules { get; } = new(link.Network.Fees, settings);

    public Spending Spending => Spending.Stored(state, spendingName);

    /// <summary>The highest fee that a trial showed to be too low, or 0.</summary>
    public long TooLow => state.Read(tooLowName) is { } value ? new WireReader(value).ReadInt64() : 0;

    /// <summary>Held from reading <see cref="Spending"/> to committing its change.</summary>
    public Lock Gate { get; } = new();

    public StateChange Keep(Spending spending) => new(spendingName, WireWriter.ToArray(spending.Write));

    public StateChange KeepTooLow(long fee) => new(tooLowName, fee == 0 ? null : WireWriter.ToArray(writer => writer.WriteInt64(fee)));

    /// <summary>The fee that the RPC server asks for such a transaction; null when there is no server or it does not say.</summary>
    public async Task<long?> QuoteAsync(Func<Transaction> draft, CancellationToken cancel) =>
        await AdviceAsync((rpc, stop) => rpc.NetworkFeeAsync(draft(), stop), cancel)
        ?? await AdviceAsync(async (rpc, stop) => (await rpc.FeePolicyAsync(stop)).NetworkFee(FeeRules.TransactionBytes), cancel);

    /// <summary>Asks the RPC server what is left, and keeps the answer. Null when there is no server or it does not say.</summary>
    public async Task<long?> RefreshBalanceAsync(CancellationToken cancel)
    {
        long? balance = await AdviceAsync((rpc, stop) => rpc.BalanceAsync(account, stop), cancel);
        lock (Gate)
        {
            if (balance is not null && Spending is var spending && spending.Balance != balance)
            {
                state.Write(Keep(spending with { Balance = balance }));
            }
        }

        return balance;
    }

    public void Report(Status status)
    {
        Spending spending = Spending;
        long fee = spending.LastFee > 0 ? spending.LastFee : Rules.Stated;
        long? balance = link.Network.Rpc is null ? null : spending.Balance;
        long? days = (long?)((double?)balance / fee * settings.Every.TotalDays);
        status.Facts.Fees = new FeeFacts(
            spending.Anchors,
            SpentGas: FeePolicy.InGas(spending.Total),
            SpentTodayGas: FeePolicy.InGas(spending.OnDayOf(link.Client.Tip)),
            PerAnchorGas: FeePolicy.InGas(fee),
            MaxFeeGas: FeePolicy.InGas(Rules.Cap),
            DailyBudgetGas: FeePolicy.InGas(Rules.DailyBudget),
            LeftGas: balance is { } gas ? FeePolicy.InGas(gas) : null,
            DaysLeft: days);
        status.AddLine("Fees", $"{FeePolicy.Gas(spending.Total)} spent on {Words.Count(spending.Anchors, "anchor")}; {FeePolicy.Gas(fee)} for each now");
        status.Metrics.Add(new Metric("anchors_total", "Anchor transactions paid for.", spending.Anchors));
        status.Metrics.Add(new Metric("fees_gas_total", "GAS spent on anchors.", (double)FeePolicy.InGas(spending.Total)));
        if (balance is not { } left)
        {
            return;
        }

        string lasts = $"{FeePolicy.Gas(left)}, enough for {Words.Count(days!.Value, "day")}";
        status.AddLine("GAS left", $"{lasts}, by the RPC server's word");
        status.Metrics.Add(new Metric("balance_gas", "GAS left, by the RPC server's word.", (double)FeePolicy.InGas(left)));
        if (days < LowDays)
        {
            status.Problems.Add(new Problem($"The device has {lasts}.", $"Send GAS to {Address}."));
        }
    }

    private async Task<long?> AdviceAsync(Func<Network.RpcClient, CancellationToken, Task<long>> ask, CancellationToken cancel)
    {
        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        timeout.CancelAfter(AdviceTimeout);
        try
        {
            return link.Client.Rpc is { } rpc ? await ask(rpc, timeout.Token) : null;
        }
        catch (Exception error) when (error is IOException or OperationCanceledException && !cancel.IsCancellationRequested)
        {
            return null;
        }
    }
}
