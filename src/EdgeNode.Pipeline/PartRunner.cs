using System.Collections.Concurrent;
using EdgeNode.Core;
using EdgeNode.Pipeline.Recording;
using Microsoft.Extensions.Logging;

namespace EdgeNode.Pipeline;

/// <summary>Runs the recorder and the parts beside it, restarts a part that fails, and collects their status.</summary>
internal sealed class PartRunner(Recorder recorder, StoreReport storeReport, TimeProvider time, ILogger log) : IDisposable
{
    private static readonly TimeSpan LongestStart = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan RestartAfter = TimeSpan.FromSeconds(5);

    private readonly List<INodePart> parts = [];
    private readonly ConcurrentDictionary<INodePart, (string Cause, long At)> failures = [];
    private readonly TaskCompletionSource ready = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>Ends once the node is recording and its parts have started.</summary>
    public Task Ready => ready.Task;

    /// <summary>Adds a part, before the node runs. One that is <see cref="IDisposable"/> is disposed with the runner.</summary>
    public T Add<T>(T part)
        where T : INodePart
    {
        parts.Add(part);
        return part;
    }

    /// <summary>Runs until stopped. The recorder stops last, so that all that the sources have handed over is sealed.</summary>
    public async Task RunAsync(CancellationToken stop)
    {
        using var partsStop = CancellationTokenSource.CreateLinkedTokenSource(stop);
        using var recorderStop = new CancellationTokenSource();
        Task recording = recorder.RunAsync(recorderStop.Token);
        Task working = Task.WhenAll(parts.Select(part => Task.Run(() => KeepRunningAsync(part, partsStop.Token), CancellationToken.None)));
        await Task.WhenAny(Task.WhenAll(parts.Select(part => part.Started)), Task.Delay(LongestStart, time, stop));
        ready.TrySetResult();

        await Task.WhenAny(recording, Task.Delay(Timeout.Infinite, stop));
        await partsStop.CancelAsync();
        await working;
        await recorderStop.CancelAsync();
        await recording;
    }

    public Status GetStatus()
    {
        var status = new Status();
        storeReport.Report(status);
        recorder.Report(status);
        foreach (INodePart part in parts)
        {
            part.Report(status);
            if (failures.TryGetValue(part, out var failure) && time.GetElapsedTime(failure.At) < 3 * RestartAfter)
            {
                status.Problems.Add(new Problem(failure.Cause, "It is started again every few seconds, and recording goes on."));
            }
        }

        return status;
    }

    public void Dispose() => parts.OfType<IDisposable>().Reverse().ToList().ForEach(part => part.Dispose());

    private async Task KeepRunningAsync(INodePart part, CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            try
            {
                await part.RunAsync(stop);
                return;
            }
            catch (Exception error)
            {
                // Recording depends on nothing, so no part may take the node down.
                string cause = $"{part.GetType().Name} stopped: {DiskErrors.Explain(error)}";
                if (!stop.IsCancellationRequested && cause != failures.GetValueOrDefault(part).Cause)
                {
                    log.LogError(error, "{Cause}", cause);
                }

                failures[part] = (cause, time.GetTimestamp());
            }

            await Task.WhenAny(Task.Delay(RestartAfter, time, stop));
        }
    }
}
