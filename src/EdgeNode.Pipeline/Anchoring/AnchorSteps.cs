using System.Security.Cryptography;
using EdgeNode.Chain;
using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Network;
using EdgeNode.Network.Peers;
using EdgeNode.Proofs;
using EdgeNode.Storage;
using Microsoft.Extensions.Logging;

namespace EdgeNode.Pipeline.Anchoring;

internal enum Progress
{
    Waiting,
    Confirmed,
    Expired,

    /// <summary>Not even the highest fee allowed was taken.</summary>
    ExpiredAtCap,
}

/// <summary>The life of one anchor transaction: made, stored, sent, sent again, and found in a block or expired. One task calls it.</summary>
internal sealed class AnchorSteps(
    AnchorSettings settings, KeyPair key, ChainLink link, FeeAccount fees, StateView state, AnchoringView anchoring, DeviceClock clock, ILogger log)
{
    public const int DefaultValidBlocks = 20;
    public const int BlocksBeforeSendingAgain = 5;

    /// <summary>On a fast chain, a transaction must still outlast a slow disk and a handshake.</summary>
    private const int ShortestValidMillis = 5000;

    private readonly string name = link.Stored.Name("pending");
    private readonly Lock gate = new();
    private PendingAnchor? pending;
    private bool isPendingLoaded;
    private long expiredFee;
    private long? madeAtNanos;
    private long? sentAt;
    private bool wasSent;
    private volatile string? refusal;

    public PendingAnchor? Pending
    {
        get
        {
            lock (gate)
            {
                if (!isPendingLoaded)
                {
                    pending = state.Read(name) is { } value ? WireReader.Whole(value, PendingAnchor.Read, "pending anchor") : null;
                    isPendingLoaded = true;
                }

                return pending;
            }
        }
    }

    public Problem? Problem { get; private set; }

    /// <summary>Set when the block with the last anchor showed the device's clock to be wrong.</summary>
    public Problem? ClockProblem { get; private set; }

    /// <summary>Set once a block could not be read, until the node is started again.</summary>
    public Problem? UnreadableProblem { get; private set; }

    /// <summary>The best that can be said before there is a <see cref="Problem"/>.</summary>
    public Problem LikelyProblem => wasSent && Pending is { } sent
        ? sent.Search.SearchedTo > sent.MadeAt ? Refused(sent, null) : Stalled
        : new Problem(Client.Peers.Status.Any(peer => peer.IsConnected) ? "The peers are slow." : Client.Peers.Unanswered().Message, "");

    private LightClient Client => link.Client;

    private Problem Stalled => new($"No peer has shown a block after {Client.Tip.Index}.", "The network has paused or the peers are behind it. Others are tried.");

    /// <summary>Has the next look send the transaction, whenever it was last sent.</summary>
    public void SendAgain() => sentAt = null;

    /// <summary>Makes and stores a transaction. Returns false when the budget or a fork forbids it.</summary>
    public async Task<bool> BeginAsync(IReadOnlyList<Head> heads, CancellationToken cancel)
    {
        await Client.SyncAndCompareAsync(cancel);
        byte[] script = new AnchorTree(heads).Script;
        uint validBlocks = (uint)(settings.ValidBlocks ?? Math.Clamp(ShortestValidMillis / link.Network.BlockMillis, DefaultValidBlocks, AnchorSettings.MaxValidBlocks));
        Transaction Make(long fee, uint validUntil) => new Transaction(
            BitConverter.ToUInt32(RandomNumberGenerator.GetBytes(sizeof(uint))), 0, fee, validUntil, [new Signer(key.ScriptHash)], [], script)
            .SignedBy(key, link.Network.Magic);

        // The draft is signed with no fee, so that a server cannot make the device pay by sending it.
        long? quoted = await fees.QuoteAsync(() => Make(0, Client.Tip.Index + validBlocks), cancel);
        Header tip = await Client.SyncAsync(cancel);
        Spending spending = fees.Spending;
        long fee = fees.Rules.Offer(spending, fees.TooLow, expiredFee, quoted);
        if (link.Forked is not null)
        {
            return false;
        }

        if (spending.OnDayOf(tip) + fee > fees.Rules.DailyBudget)
        {
            Problem = new Problem(
                $"An anchor at {FeePolicy.Gas(fee)} would exceed the daily budget of {FeePolicy.Gas(fees.Rules.DailyBudget)}, of which {FeePolicy.Gas(spending.OnDayOf(tip))} is spent.",
                "Wait for midnight UTC, or raise daily_budget under [anchor].");
            expiredFee = 0;
            return false;
        }

        // A trial of a lower fee holds the anchor up if it is refused, so it gets half the time.
        if (settings.ValidBlocks is null && quoted is null && fees.Rules.IsTrial(spending, fee))
        {
            validBlocks /= 2;
        }

        var made = new PendingAnchor(Make(fee, tip.Index + validBlocks), tip.Index, heads);
        Commit(() => state.Write(new StateChange(name, WireWriter.ToArray(made.Write)), link.Stored.KeepTip(tip), link.KeepPeers()));
        madeAtNanos = clock.NowNanos;
        (sentAt, wasSent) = (null, false);
        return true;
    }

    /// <summary>Looks for the pending transaction in the new blocks, and sends it if that is due.</summary>
    public async Task<Progress> AdvanceAsync(CancellationToken cancel)
    {
        PendingAnchor anchor = Pending!;
        bool isFresh = madeAtNanos is not null && !wasSent;
        if (!isFresh)
        {
            await Client.SyncAsync(cancel);
            if (await anchor.SearchAsync(Client, cancel) is { } found)
            {
                return await ConfirmAsync(anchor, found, cancel);
            }
        }

        if (anchor.Search.Unreadable is { } unreadable && UnreadableProblem is null)
        {
            UnreadableProblem = new Problem(unreadable.Message, "The network may have had a hard fork: upgrade EdgeNode. An anchor in such a block is made again.");
            log.LogWarning("{What} {Remedy}", UnreadableProblem.What, UnreadableProblem.Remedy);
        }

        if (anchor.Search.HasExpired)
        {
            return anchor.Search.LostIn is { } block ? Lose(anchor, block) : await ExpireAsync(anchor, cancel);
        }

        TimeSpan sendEvery = TimeSpan.FromMilliseconds(Math.Max(BlocksBeforeSendingAgain * link.Network.BlockMillis, 1000));
        if (sentAt is { } since && clock.Time.GetElapsedTime(since) < sendEvery)
        {
            return Progress.Waiting;
        }

        if (sentAt is not null && !fees.Rules.IsTrial(fees.Spending, anchor.Transaction.NetworkFee))
        {
            Problem = anchor.Search.SearchedTo > anchor.MadeAt ? Refused(anchor, await fees.RefreshBalanceAsync(cancel)) : Stalled;
        }

        // A node ignores a transaction that it has seen on the same link, even if it would now take it.
        if (wasSent)
        {
            Client.Peers.CloseAll();
        }

        await Client.BroadcastAsync(anchor.Transaction, reason => refusal = reason, cancel);
        (sentAt, wasSent) = (clock.Time.GetTimestamp(), true);
        return Progress.Waiting;
    }

    private async Task<Progress> ConfirmAsync(PendingAnchor anchor, Anchor found, CancellationToken cancel)
    {
        StateChange surveyed = await link.SurveyAsync(found.Header, cancel);
        await Client.CompareAsync(found.Header, cancel);
        if (link.Forked is not null)
        {
            return Progress.Waiting;
        }

        long fee = anchor.Transaction.NetworkFee;
        lock (fees.Gate)
        {
            StateChange tooLow = fees.KeepTooLow(fee > fees.TooLow ? fees.TooLow : 0);
            StateChange[] changes = [new(name, null), fees.Keep(fees.Spending.After(fee, found.Header)), tooLow, link.Stored.KeepTip(Client.Tip), surveyed];
            Commit(() => anchoring.AddReceipts(new AnchorTree(anchor.Heads).Receipts(found), changes));
        }

        log.LogInformation("Anchored {Heads} in block {Block} for {Fee}.", Words.Count(anchor.Heads.Count, "head"), found.Header.Index, FeePolicy.Gas(fee));
        ClockProblem = madeAtNanos is { } made ? CompareClock(made, found.TimeNanos) : ClockProblem;
        (Problem, refusal) = (null, null);
        ForgetTransaction(feeToRaise: 0);
        await fees.RefreshBalanceAsync(cancel);
        return Progress.Confirmed;
    }

    private async Task<Progress> ExpireAsync(PendingAnchor anchor, CancellationToken cancel)
    {
        long fee = anchor.Transaction.NetworkFee;
        bool wasTrial = fees.Rules.IsTrial(fees.Spending, fee);
        Problem = wasTrial ? null : Refused(anchor, await fees.RefreshBalanceAsync(cancel));
        Commit(() => state.Write(new StateChange(name, null), fees.KeepTooLow(wasTrial ? fee : 0), link.Stored.KeepTip(Client.Tip)));

        // Beginning again from the bottom means that a device which only lacked GAS does not pay the most once it has some.
        ForgetTransaction(feeToRaise: fee < fees.Rules.Cap ? fee : 0);
        return expiredFee > 0 ? Progress.Expired : Progress.ExpiredAtCap;
    }

    // It was most likely paid for, so it counts against the budget, and its fee is not raised.
    private Progress Lose(PendingAnchor anchor, Header block)
    {
        lock (fees.Gate)
        {
            Commit(() => state.Write(new StateChange(name, null), fees.Keep(fees.Spending.After(anchor.Transaction.NetworkFee, block))));
        }

        Problem = null;
        ForgetTransaction(feeToRaise: 0);
        return Progress.Expired;
    }

    private void ForgetTransaction(long feeToRaise)
    {
        expiredFee = feeToRaise;
        madeAtNanos = null;
        wasSent = false;
    }

    // A failed commit may have happened or not, so the store is asked afresh either way.
    private void Commit(Action write)
    {
        try
        {
            write();
        }
        finally
        {
            lock (gate)
            {
                isPendingLoaded = false;
            }
        }
    }

    private Problem Refused(PendingAnchor anchor, long? balance)
    {
        long fee = anchor.Transaction.NetworkFee;
        string send = $"Send GAS to {key.Address}.";
        string raise = $"the fee is doubled at each try, up to {FeePolicy.Gas(fees.Rules.Cap)}: max_fee under [anchor] sets that.";
        string said = refusal is { } reason ? $" {reason.TrimEnd('.')}." : "";
        return balance < fee ? new Problem($"The device has too little GAS for an anchor: {FeePolicy.Gas(balance.Value)}.{said}", send)
            : balance is not null ? new Problem($"The network does not take the anchor transaction, most likely because its fee is too low.{said}", $"Wait: {raise}")
            : new Problem($"The network does not take the anchor transaction, most likely because the device has no GAS.{said}", $"{send} If it has some, the fees have risen, and {raise}");
    }

    // The block was made between the making of the transaction and now.
    private Problem? CompareClock(long madeNanos, long blockNanos)
    {
        TimeSpan ahead = UnixNanos.ToTime(madeNanos) - UnixNanos.ToTime(blockNanos);
        TimeSpan behind = UnixNanos.ToTime(blockNanos) - UnixNanos.ToTime(clock.NowNanos);
        string? how = ahead > ClockReport.Tolerance ? $"{Durations.Format(ahead)} ahead of" : behind > ClockReport.Tolerance ? $"{Durations.Format(behind)} behind" : null;
        return how is null ? null : new Problem($"At the last anchor, the device's clock was {how} the chain's.", ClockReport.Remedy);
    }
}
