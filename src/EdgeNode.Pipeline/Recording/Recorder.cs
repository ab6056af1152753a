using System.Threading.Channels;
using EdgeNode.Core;
using EdgeNode.Storage;
using Microsoft.Extensions.Logging;
using Channel = System.Threading.Channels.Channel;

namespace EdgeNode.Pipeline.Recording;

/// <summary>
/// Takes readings from all sources into the journal, syncs it and seals it, on a thread of its own. While the disk fails it
/// tries the same step again and takes nothing more, so the queue fills and the sources wait.
/// </summary>
internal sealed class Recorder(RecordingView store, StoreSettings settings, TimeProvider time, ILogger log) : IReadingSink
{
    public const int MaxQueued = 1_024;

    /// <summary>Reached only under a flood. It keeps a sync, and what waits for one, small.</summary>
    private const int MaxUnsyncedBytes = 256 << 10;

    private static readonly TimeSpan RetryEvery = TimeSpan.FromSeconds(1);

    private readonly Channel<Work> queue = Channel.CreateBounded<Work>(new BoundedChannelOptions(MaxQueued) { SingleReader = true, AllowSynchronousContinuations = true });
    private readonly List<(Action<string?> Durable, string? Refusal)> waiting = [];
    private readonly HashSet<string> refusalsLogged = [];
    private readonly ClockSteps steps = new(time);
    private long recorded;
    private long refused;
    private volatile string? lastRefusal;
    private volatile string? pause;
    private long stepBegan;

    /// <summary>Raised on the recorder's thread for each reading taken, before it is durable. It must not block.</summary>
    public event Action<Reading>? Recorded;

    /// <summary>Without it, any number of streams can begin.</summary>
    public StreamPlaces? Places { get; init; }

    public ClockSteps ClockSteps => steps;

    /// <summary>Why recording is paused, or null.</summary>
    public string? Pause => pause;

    /// <summary>How long the disk has been keeping the recorder in one call.</summary>
    public TimeSpan Stalled => Interlocked.Read(ref stepBegan) is not 0 and long began ? time.GetElapsedTime(began) : TimeSpan.Zero;

    public ValueTask RecordAsync(IReadOnlyList<Reading> readings, Action<string?>? durable, CancellationToken cancel) =>
        queue.Writer.WriteAsync(new Work(readings, durable), cancel);

    /// <summary>Seals all that was queued before this call. While the disk is full it waits.</summary>
    public async Task SealAsync(CancellationToken cancel)
    {
        var done = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        await queue.Writer.WriteAsync(new Work([], Sealed: done), cancel);
        await done.Task.WaitAsync(cancel);
    }

    /// <summary>Syncs ahead of time, from any thread, so that a query sees the newest readings: only durable ones are ever served.</summary>
    public bool TrySync()
    {
        try
        {
            store.Sync();
            return true;
        }
        catch (IOException)
        {
            // The recorder meets the same fault at its own next sync, and reports it.
            return false;
        }
    }

    /// <summary>Records until stopped, then makes the rest of the queue durable and seals it.</summary>
    public Task RunAsync(CancellationToken stop) => Task.Factory.StartNew(() => Run(stop), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    public void Report(Status status)
    {
        status.Facts.Paused = pause is not null;
        status.Metrics.Add(new Metric("readings_recorded_total", "Readings recorded since the start.", Interlocked.Read(ref recorded)));
        status.Metrics.Add(new Metric("readings_refused_total", "Readings refused since the start for being beyond a limit.", Interlocked.Read(ref refused)));
        status.Metrics.Add(new Metric("recording_paused", "1 while the disk cannot be written.", pause is null ? 0 : 1));
        if (pause is { } cause)
        {
            status.Problems.Add(new Problem($"Recording is paused. {cause}", "Free some space or mend the disk. After a full or failing disk, recording resumes by itself."));
        }

        if (lastRefusal is { } refusal)
        {
            status.Problems.Add(new Problem($"{Words.Count(Interlocked.Read(ref refused), "reading")} could not be recorded. {refusal}", "Narrow the source's topic, free places with 'edgenode stream close', raise max_streams under [store], or name the stream in a [[stream]] table."));
        }
    }

    private void Run(CancellationToken stop)
    {
        using CancellationTokenRegistration stopping = stop.Register(() => queue.Writer.TryComplete());
        using var sync = new Deadline(time, settings.SyncEvery, Wake);
        using var seal = new Deadline(time, settings.SealEvery, Wake);
        using var woken = new ManualResetEventSlim(false, spinCount: 0);
        RetryUntilWritable(Seal, stop);
        while (WaitForWork(woken))
        {
            TaskCompletionSource? sealWanted = null;
            for (int taken = 0; taken < MaxQueued && sealWanted is null && store.UnsyncedBytes < MaxUnsyncedBytes && queue.Reader.TryRead(out Work work); taken++)
            {
                sealWanted = work.Sealed;
                if (Take(work, stop))
                {
                    sync.Start();
                    seal.Start();
                }
            }

            bool sealing = sealWanted is not null || seal.IsDue || store.IsJournalFull;
            if (sealing || waiting.Count > 0 || sync.IsDue || store.UnsyncedBytes >= MaxUnsyncedBytes)
            {
                sync.Clear();
                RetryUntilWritable(store.Sync, stop);
                waiting.ForEach(item => item.Durable(item.Refusal));
                waiting.Clear();
            }

            if (sealing)
            {
                seal.Clear();
                RetryUntilWritable(Seal, stop);
                sealWanted?.SetResult();
            }
        }

        RetryUntilWritable(store.Sync, stop);
        RetryUntilWritable(Seal, stop);
    }

    // Waiting on the task itself would spin first, which costs an idle node more than recording does.
    private bool WaitForWork(ManualResetEventSlim woken)
    {
        Task<bool> more = queue.Reader.WaitToReadAsync().AsTask();
        if (!more.IsCompleted)
        {
            woken.Reset();
            more.GetAwaiter().UnsafeOnCompleted(woken.Set);
            woken.Wait();
        }

        return more.Result;
    }

    private void Seal()
    {
        store.Seal();
        Places?.Save();
    }

    // When the queue is full the thread is awake anyway.
    private void Wake() => queue.Writer.TryWrite(new Work([]));

    private bool Take(Work work, CancellationToken stop)
    {
        string? refusal = null;
        for (int i = 0; i < work.Readings.Count; i++)
        {
            if (steps.BeginsBatch(work.Readings[i]))
            {
                store.Break(work.Readings[i].Stream);
            }
        }

        if (work.Readings.Count > 0)
        {
            RetryUntilWritable(() => refusal = Places?.Admit(work.Readings) ?? store.Append(work.Readings), stop);
        }

        if (work.Durable is { } durable)
        {
            waiting.Add((durable, refusal));
        }

        if (refusal is not null)
        {
            Refuse(work, refusal);
            return false;
        }

        Interlocked.Add(ref recorded, work.Readings.Count);
        for (int i = 0; i < work.Readings.Count; i++)
        {
            Recorded?.Invoke(work.Readings[i]);
        }

        return work.Readings.Count > 0;
    }

    private void Refuse(Work work, string refusal)
    {
        const int MaxLogged = 20;
        Interlocked.Add(ref refused, work.Readings.Count);
        lastRefusal = refusal;

        // A source that waits for the answer reports it itself.
        if (work.Durable is null && refusalsLogged.Count < MaxLogged && refusalsLogged.Add(refusal))
        {
            log.LogWarning("A reading was not recorded. {Refusal}", refusal);
        }
    }

    private void RetryUntilWritable(Action step, CancellationToken stop)
    {
        while (true)
        {
            try
            {
                Interlocked.Exchange(ref stepBegan, time.GetTimestamp());
                step();
                break;
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException && !stop.IsCancellationRequested)
            {
                if (pause is null)
                {
                    log.LogError("Recording is paused, and resumes by itself once the disk can be written. {Cause}", DiskErrors.Explain(error));
                }

                pause = DiskErrors.Explain(error);
            }
            finally
            {
                Interlocked.Exchange(ref stepBegan, 0);
            }

            Task.WaitAny([Task.Delay(RetryEvery, time, stop)], CancellationToken.None);
        }

        if (pause is not null)
        {
            pause = null;
            log.LogInformation("Recording has resumed.");
        }
    }

    private readonly record struct Work(IReadOnlyList<Reading> Readings, Action<string?>? Durable = null, TaskCompletionSource? Sealed = null);
}
