using EdgeNode.Codec;
using EdgeNode.Contracts;
using EdgeNode.Core;
using EdgeNode.Formats;
using Microsoft.Extensions.Logging;

namespace EdgeNode.Pipeline.Relaying;

/// <summary>Decides when a stream's readings go to its contract. It runs beside the anchorer, which never waits for it.</summary>
internal sealed class Relayer(StreamRelay relay, IReadingRoute route, TimeProvider time, ILogger log, bool isService) : INodePart
{
    /// <summary>How often the store is looked at for a breach.</summary>
    private static readonly TimeSpan LookEvery = TimeSpan.FromSeconds(5);

    private static readonly TimeSpan LongestBackOff = TimeSpan.FromMinutes(10);

    private readonly Wakeup wakeup = new();
    private TaskCompletionSource<string?>? requested;
    private volatile string? failure;

    /// <summary>Sends the newest values without waiting for the interval. Gives the cause if that fails, and otherwise null.</summary>
    public Task<string?> SendNowAsync()
    {
        var fresh = new TaskCompletionSource<string?>(TaskCreationOptions.RunContinuationsAsynchronously);
        Task<string?> done = (Interlocked.CompareExchange(ref requested, fresh, null) ?? fresh).Task;
        wakeup.Set();
        return done;
    }

    public async Task RunAsync(CancellationToken cancel)
    {
        TimeSpan every = relay.Settings.Every;
        TimeSpan usual = every < LookEvery ? every : LookEvery;
        TimeSpan pause = usual;
        long? sentLatestAt = null;
        while (true)
        {
            // A command that runs the parts for another purpose leaves the chain alone.
            await wakeup.WaitAsync(isService ? pause : Timeout.InfiniteTimeSpan, time, cancel);
            TaskCompletionSource<string?>? caller = Interlocked.Exchange(ref requested, null);
            bool withLatest = caller is not null || sentLatestAt is not { } since || time.GetElapsedTime(since) >= every;
            long began = time.GetTimestamp();
            failure = await TrySendAsync(withLatest, cancel);
            sentLatestAt = withLatest && failure is null ? began : sentLatestAt;
            pause = failure is null ? usual : Pauses.Doubled(pause, LongestBackOff);
            caller?.SetResult(failure);
        }
    }

    public void Report(Status status)
    {
        try
        {
            Describe(status, relay.Stored);
        }
        catch (IOException)
        {
            // The store's own report says why it cannot be read.
        }

        if (failure is { } what)
        {
            status.Problems.Add(new Problem(what, "They are kept, and it is tried again by itself."));
        }

        if (relay.LeftOut is { } channel)
        {
            status.Problems.Add(new Problem(
                $"A value of {Names.Quote(channel)} in {Names.Quote(relay.Stream)} was left out of what its contract gets.",
                $"A contract takes {ContractReading.MaxValues} channels, with names of up to {ContractTerms.MaxChannelBytes} bytes and values of up to {ExactNumber.MaxDigits} digits."));
        }
    }

    private void Describe(Status status, RelayQueue? queue)
    {
        (string outcome, string last) = queue?.Outcome switch
        {
            RelayOutcome.Recorded => ("recorded", "; the last was recorded, by an RPC server's word"),
            RelayOutcome.Unknown => ("unknown", "; the last is in a block, with an unknown outcome"),
            _ => ("none", ""),
        };
        var facts = new ContractFacts(
            relay.Stream,
            relay.Settings.Contract.ToString(),
            Sent: queue is null ? 0 : queue.Sequence - queue.Waiting.Length,
            Waiting: queue?.Waiting.Length ?? 0,
            outcome,
            Newest: queue is null ? null : UnixNanos.Format(queue.TimeMillis * UnixNanos.PerMillisecond));
        status.Facts.Contracts = [.. status.Facts.Contracts ?? [], facts];
        status.AddLine("Contract", $"{Words.Count(facts.Sent, "reading")} of {Names.Quote(facts.Stream)} sent to {facts.Contract}, {facts.Waiting} waiting{last}");
    }

    private async Task<string?> TrySendAsync(bool withLatest, CancellationToken cancel)
    {
        try
        {
            await relay.SendAsync(route, withLatest, cancel);
            return null;
        }
        catch (Exception error) when (error is IOException or FormatException)
        {
            string cause = $"Readings of {Names.Quote(relay.Stream)} have not reached contract {relay.Settings.Contract}. {error.Message}";
            if (isService && cause != failure)
            {
                log.LogWarning("{Cause}", cause);
            }

            return cause;
        }
    }
}
