using EdgeNode.Chain;

namespace EdgeNode.Pipeline.Anchoring;

/// <summary>What to offer for an anchor, in datoshi. The limits come from the user and the network file, never from a server.</summary>
internal sealed class FeeRules
{
    /// <summary>With one signer, its witness and the anchor script.</summary>
    public const int TransactionBytes = 198;

    public const int DefaultCapInFees = 8;
    public const int DefaultBudgetInFees = 1000;

    /// <summary>A raised fee is halved after this many anchors, in case it was raised for another cause or the policy has fallen again.</summary>
    public const int StreakBeforeLowering = 12;

    public FeeRules(FeePolicy policy, AnchorSettings settings)
    {
        long stated = Math.Max(policy.NetworkFee(TransactionBytes), 1);
        Cap = settings.MaxFee ?? (DefaultCapInFees * stated);
        DailyBudget = settings.DailyBudget ?? Math.Max(DefaultBudgetInFees * stated, Cap);
        Stated = Math.Min(stated, Cap);
    }

    /// <summary>The fee by the network file's policy, or the cap if that is less.</summary>
    public long Stated { get; }

    public long Cap { get; }

    public long DailyBudget { get; }

    /// <param name="spending">What has worked so far.</param>
    /// <param name="expired">The fee of the transaction that has just expired unanswered, or 0.</param>
    /// <param name="quoted">What an RPC server says that it takes.</param>
    public long Offer(Spending spending, long expired, long? quoted)
    {
        long remembered = spending.Streak >= StreakBeforeLowering ? spending.LastFee / 2 : spending.LastFee;
        long fee = expired > 0 ? Math.Max(Math.Max(2 * expired, Stated), quoted ?? 0) : quoted ?? Math.Max(remembered, Stated);
        return Math.Clamp(fee, 1, Cap);
    }
}
