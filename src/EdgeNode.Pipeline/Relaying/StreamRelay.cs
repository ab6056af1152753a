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

    /// <summary>Null until it is loaded, and while it is ahead of the store.</summary>
    private Scan? storedScan;

    public string Stream => stream.Name;

    public RelaySettings Settings => stream.Relay!;

    /// <summary>A channel of which a value could not be passed on.</summary>
    public string? LeftOut => storedScan?.Selector.LeftOut;

    /// <summary>For a status, from any thread. Null until a reading has been chosen.</summary>
    public RelayQueue? Stored => state.ReadAll(prefix).Select(one => RelayQueue.Parse(one.Value)).MaxBy(queue => queue.TimeMillis);

    /// <summary>Sends whatever the contract must hear of, and with <paramref name="withLatest"/> the newest values too.</summary>
    /// <exception cref="IOException">Not all could be sent.</exception>
    /// <exception cref="FormatException">The rules do not fit the readings.</exception>
    public async Task SendAsync(IReadingRoute route, bool withLatest, CancellationToken cancel)
    {
        // The terms depend on the channels' units, so they are not fixed before there is a reading.
        if (storedScan is null && !store.Streams(store.Device).Exists(one => one.Name == Stream))
        {
            return;
        }

        storedScan ??= Load();
        Scan scan = storedScan;
        for (bool isAtEnd = false; !isAtEnd;)
        {
            await SendWaitingAsync(scan, route, cancel);
            isAtEnd = Choose(scan, withLatest);
        }

        await SendWaitingAsync(scan, route, cancel);
    }

    // Each set of terms has its own queue, so limits that were changed by mistake can be changed back.
    private Scan Load()
    {
        ContractTerms terms = store.TermsOf(Stream, stream.Limits.Rules);
        RelayQueue queue = state.Read(prefix + terms.Hash) is { } value ? RelayQueue.Parse(value) : RelayQueue.Empty(terms.Rules.Count);
        return new Scan(terms, new ReadingSelector(terms, queue.States)) { Queue = queue, ScannedMillis = queue.TimeMillis };
    }

    /// <summary>Goes on through the stream. Returns false if it stopped because the queue is full.</summary>
    private bool Choose(Scan scan, bool withLatest)
    {
        // Until what was chosen is stored, the selector is ahead of the store. After a failure it is made anew.
        storedScan = null;
        List<ContractReading> chosen = [];
        bool isAtEnd = true;
        foreach (ContractRow row in store.RowsFor(scan.Terms, stream.Limits.Rules, scan.ScannedMillis, clock.NowNanos + MaxNanosAhead))
        {
            scan.ScannedMillis = row.TimeMillis;
            Note(scan.Selector.Add(row.TimeMillis, row.Values));
            if (chosen.Count >= MaxWaiting)
            {
                isAtEnd = false;
                break;
            }
        }

        Note(withLatest && isAtEnd ? scan.Selector.TakeLatest() : []);
        if (chosen.Count > 0)
        {
            Save(scan, scan.Queue with { Waiting = [.. chosen] });
        }

        storedScan = scan;
        return isAtEnd;

        void Note(List<ContractReading> readings)
        {
            foreach (ContractReading reading in readings)
            {
                scan.Queue = scan.Queue with { Sequence = scan.Queue.Sequence + 1, TimeMillis = reading.TimeMillis, States = [.. scan.Selector.States] };
                chosen.Add((reading with { Sequence = scan.Queue.Sequence }).Sign(key, chain.Network.Magic, Settings.Contract, scan.Terms.Hash));
            }
        }
    }

    private async Task SendWaitingAsync(Scan scan, IReadingRoute route, CancellationToken cancel)
    {
        while (scan.Queue.Waiting.Length > 0)
        {
            ContractReading[] first = [.. scan.Queue.Waiting.Take(ReadingOrder.MaxReadings)];
            RelayOutcome outcome = await route.SendAsync(new ReadingOrder(Settings.Contract, scan.Terms.Hash, (byte)scan.Terms.Rules.Count, key.PublicKey, first), cancel);
            Save(scan, scan.Queue with { Waiting = scan.Queue.Waiting[first.Length..], Outcome = outcome });
        }
    }

    private void Save(Scan scan, RelayQueue queue)
    {
        state.Write(new StateChange(prefix + scan.Terms.Hash, queue.ToBytes()));
        scan.Queue = queue;
    }

    /// <summary>How far the choosing of readings has come.</summary>
    private sealed record Scan(ContractTerms Terms, ReadingSelector Selector)
    {
        public required RelayQueue Queue { get; set; }

        /// <summary>The time of the last row that the selector has seen.</summary>
        public long ScannedMillis { get; set; }
    }
}
