using EdgeNode.Chain;

namespace EdgeNode.Pipeline.Anchoring;

/// <summary>What to offer for an anchor, in datoshi. The limits come from the user and the network file, never from a server.</summary>
internal sealed class FeeRules
{
    /// <summary>With one signer, its witness and the anchor script.</summary>
    public const int TransactionBytes = 198;

    public const int DefaultCapInFees = 8;
    public const int DefaultBudgetInFees = 1000;

    /// <summary>A lower fee is first tried after this many anchors.</summary>
    public const int AnchorsBeforeFirstTrial = 4;

    /// <summary>While the least fee is being searched for, it is tried at every second anchor. Then it is tried once in this many.</summary>
    public const int AnchorsBetweenTrials = 144;

    /// <summary>The search ends when the fee that works is at most this many times one that was refused.</summary>
    public const double CloseEnough = 1.2;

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
    /// <param name="tooLow">The highest fee that a trial showed to be too low, or 0.</param>
    /// <param name="expired">The fee of the transaction that has just expired unanswered, or 0.</param>
    /// <param name="quoted">What an RPC server says that it takes.</param>
    public long Offer(Spending spending, long tooLow, long expired, long? quoted)
    {
        long fee = expired == 0 ? quoted ?? Search(spending, tooLow)
            : IsTrial(spending, expired) ? Math.Max(spending.LastFee, quoted ?? 0)
            : Math.Max(Math.Max(2 * expired, Stated), quoted ?? 0);
        return Math.Clamp(fee, 1, Cap);
    }

    /// <summary>Whether a fee is below the last that worked. If it is refused, that costs no GAS and is no fault.</summary>
    public bool IsTrial(Spending spending, long fee) => fee < Math.Min(spending.LastFee, Cap);

    /// <summary>Halves the fee until one is refused, and then bisects between that and the last that worked.</summary>
    private long Search(Spending spending, long tooLow)
    {
        long works = spending.LastFee;
        if (works == 0)
        {
            return Stated;
        }

        if (works <= CloseEnough * tooLow)
        {
            return spending.Streak % AnchorsBetweenTrials == 0 ? Math.Min(tooLow, works) : works;
        }

        bool isDue = spending.Anchors >= AnchorsBeforeFirstTrial && spending.Streak % 2 == 0;
        return !isDue ? works : tooLow == 0 ? works / 2 : (long)Math.Sqrt((double)works * tooLow);
    }
}
