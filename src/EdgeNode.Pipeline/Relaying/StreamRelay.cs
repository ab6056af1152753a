using EdgeNode.Chain;
using EdgeNode.Contracts;
using EdgeNode.Core;
using EdgeNode.Pipeline.Anchoring;
using EdgeNode.Pipeline.Recording;
using EdgeNode.Storage;

namespace EdgeNode.Pipeline.Relaying;

/// <summary>Chooses and signs one stream's readings for its contract, and keeps them until they are in a block. One task calls it.</summary>
internal sealed class StreamRelay(StreamSettings stream, KeyPair key, StoredChain chain, ReadingView store, StateView state, DeviceClock clock)
{
    /// <summary>Once so many wait, no more are chosen: the store is the backlog.</summary>
    public const int MaxWaiting = 64;

    /// <summary>A reading that is dated further ahead waits for its time, since a contract takes none that is older than its last.</summary>
    private const long MaxNanosAhead = 60_000_000_000;

    private readonly string prefix = chain.Name($"relay/{stream.Relay!.Contract}/");
    private Progress? progress;

    public string Stream => stream.Name;

    public RelaySettings Settings => stream.Relay!;

    /// <summary>A channel of which a value could not be passed on.</summary>
    public string? LeftOut => progress?.Selector.LeftOut;

    /// <summary>For a status, from any thread. Null until a reading has been chosen.</summary>
    public RelayQueue? Stored => state.ReadAll(prefix).Select(one => RelayQueue.Parse(one.Value)).MaxBy(queue => queue.TimeMillis);

    /// <summary>Sends whatever the contract must hear of, and with <paramref name="latest"/> the newest values too.</summary>
    /// <exception cref="IOException">Not all could be sent.</exception>
    /// <exception cref="FormatException">The rules do not fit the readings.</exception>
    public async Task SendAsync(IReadingRoute route, bool latest, CancellationToken cancel)
    {
        // The terms depend on the channels' units, so they are not fixed before there is a reading.
        if (progress is null && !store.Streams(store.Device).Exists(one => one.Name == Stream))
        {
            return;
        }

        Progress now = progress ??= Load();
        for (bool isAtEnd = false; !isAtEnd;)
        {
            await SendWaitingAsync(now, route, cancel);
            isAtEnd = Choose(now, latest);
        }

        await SendWaitingAsync(now, route, cancel);
    }

    // Each set of terms has its own queue, so limits that were changed by mistake can be changed back.
    private Progress Load()
    {
        ContractTerms terms = store.TermsOf(Stream, stream.Limits.Rules);
        RelayQueue queue = state.Read(prefix + terms.Hash) is { } value ? RelayQueue.Parse(value) : RelayQueue.Empty(terms.Rules.Count);
        return new Progress(terms, new ReadingSelector(terms, queue.States)) { Queue = queue, ScannedMillis = queue.TimeMillis };
    }

    /// <summary>Goes on through the stream. Returns false if it stopped because the queue is full.</summary>
    private bool Choose(Progress now, bool latest)
    {
        // Until what was chosen is stored, the selector is ahead of the store. After a failure it is made anew.
        progress = null;
        List<ContractReading> chosen = [];
        bool isAtEnd = true;
        foreach (ContractRow row in store.RowsFor(now.Terms, stream.Limits.Rules, now.ScannedMillis, clock.NowNanos + MaxNanosAhead))
        {
            now.ScannedMillis = row.TimeMillis;
            Note(now.Selector.Add(row.TimeMillis, row.Values));
            if (chosen.Count >= MaxWaiting)
            {
                isAtEnd = false;
                break;
            }
        }

        Note(latest && isAtEnd ? now.Selector.TakeLatest() : []);
        if (chosen.Count > 0)
        {
            Keep(now, now.Queue with { Waiting = [.. chosen] });
        }

        progress = now;
        return isAtEnd;

        void Note(List<ContractReading> readings)
        {
            foreach (ContractReading reading in readings)
            {
                now.Queue = now.Queue with { Sequence = now.Queue.Sequence + 1, TimeMillis = reading.TimeMillis, States = [.. now.Selector.States] };
                chosen.Add((reading with { Sequence = now.Queue.Sequence }).Sign(key, chain.Network.Magic, Settings.Contract, now.Terms.Hash));
            }
        }
    }

    private async Task SendWaitingAsync(Progress now, IReadingRoute route, CancellationToken cancel)
    {
        while (now.Queue.Waiting.Length > 0)
        {
            ContractReading[] first = [.. now.Queue.Waiting.Take(ReadingOrder.MaxReadings)];
            RelayOutcome outcome = await route.SendAsync(new ReadingOrder(Settings.Contract, now.Terms.Hash, (byte)now.Terms.Rules.Count, key.PublicKey, first), cancel);
            Keep(now, now.Queue with { Waiting = now.Queue.Waiting[first.Length..], Outcome = outcome });
        }
    }

    private void Keep(Progress now, RelayQueue queue)
    {
        state.Write(new StateChange(prefix + now.Terms.Hash, queue.ToBytes()));
        now.Queue = queue;
    }

    private sealed record Progress(ContractTerms Terms, ReadingSelector Selector)
    {
        public required RelayQueue Queue { get; set; }

        /// <summary>The time of the last row that the selector has seen.</summary>
        public long ScannedMillis { get; set; }
    }
}
