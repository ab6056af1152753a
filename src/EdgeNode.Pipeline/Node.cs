using System.Collections.Concurrent;
using EdgeNode.Chain;
using EdgeNode.Pipeline.Anchoring;
using EdgeNode.Pipeline.Bridge;
using EdgeNode.Pipeline.Sensing;
using EdgeNode.Proofs;
using EdgeNode.Sources;
using EdgeNode.Storage;
using EdgeNode.Storage.Disk;
using Microsoft.Extensions.Logging;

namespace EdgeNode.Pipeline;

/// <summary>A device's key and store, with the parts that its settings ask for: sources, then recorder, then anchoring.</summary>
internal sealed class Node : IDisposable
{
    private static readonly TimeSpan LongestStart = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan RestartAfter = TimeSpan.FromSeconds(5);

    private readonly List<INodePart> parts = [];
    private readonly ConcurrentDictionary<INodePart, (string Cause, long At)> failures = [];
    private readonly TaskCompletionSource ready = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <param name="settings">The configuration.</param>
    /// <param name="key">The device's key.</param>
    /// <param name="disk">The store's folder, which the caller has locked.</param>
    /// <param name="clock">The device's clock.</param>
    /// <param name="log">Where all parts log.</param>
    /// <param name="isService">True for <c>run</c>. A node that is opened for one command has no sources and serves nobody.</param>
    public Node(NodeSettings settings, KeyPair key, IDisk disk, DeviceClock clock, ILogger log, bool isService)
    {
        (Settings, Key, Clock, Log, IsService) = (settings, key, clock, log, isService);
        Store = new Store(disk, key, settings.Store.Options with { Magic = settings.Network?.Magic });
        try
        {
            // A gateway can anchor only what it has been sent, so a device that uses one seals as often as it wants anchors.
            bool sealsSooner = settings.Anchor.ViaMqtt && settings.Anchor.Every < settings.Store.SealEvery;
            Recorder = new Recorder(Store, sealsSooner ? settings.Store with { SealEvery = settings.Anchor.Every } : settings.Store, clock.Time, log);
            SensingParts.AddTo(this);
            AnchoringParts.AddTo(this);
            BridgeParts.AddTo(this);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public NodeSettings Settings { get; }

    public KeyPair Key { get; }

    public DeviceClock Clock { get; }

    public ILogger Log { get; }

    public bool IsService { get; }

    public Store Store { get; }

    public Recorder Recorder { get; }

    /// <summary>Ends once the node is recording and its parts have started.</summary>
    public Task Ready => ready.Task;

    /// <exception cref="FormatException">None is configured.</exception>
    public NetworkFile RequireNetwork() => Settings.Network
        ?? throw new FormatException("No network is configured, so nothing is anchored. Choose one with 'edgenode init --network testnet'.");

    /// <summary>Adds a part, before the node runs. One that is <see cref="IDisposable"/> is disposed with the node.</summary>
    public T Add<T>(T part)
        where T : INodePart
    {
        parts.Add(part);
        return part;
    }

    public T? Find<T>() => parts.OfType<T>().FirstOrDefault();

    /// <summary>Runs until stopped. The recorder stops last, so that all that the sources have handed over is sealed.</summary>
    public async Task RunAsync(CancellationToken stop)
    {
        using var partsStop = CancellationTokenSource.CreateLinkedTokenSource(stop);
        using var recorderStop = new CancellationTokenSource();
        Task recording = Recorder.RunAsync(recorderStop.Token);
        Task working = Task.WhenAll(parts.Select(part => Task.Run(() => KeepRunningAsync(part, partsStop.Token), CancellationToken.None)));
        await Task.WhenAny(Task.WhenAll(parts.Select(part => part.Started)), Task.Delay(LongestStart, Clock.Time, stop));
        ready.TrySetResult();

        await Task.WhenAny(recording, Task.Delay(Timeout.Infinite, stop));
        await partsStop.CancelAsync();
        await working;
        await recorderStop.CancelAsync();
        await recording;
    }

    /// <summary>Seals what is open and anchors it now. Returns false when all was anchored already.</summary>
    /// <param name="wait">Whether to go on until the receipt is stored, or only until the request has left.</param>
    /// <param name="patience">How long all that may take.</param>
    /// <param name="cancel">Ends the wait, though not the anchoring.</param>
    /// <exception cref="TimeoutException">It took longer. The message gives the likely cause.</exception>
    public async Task<bool> AnchorAsync(bool wait, TimeSpan patience, CancellationToken cancel)
    {
        uint magic = RequireNetwork().Magic;
        IAnchorRoute route = Find<IAnchorRoute>() ?? throw new FormatException("The configuration gives no way to anchor: see [anchor] in edgenode.toml.");
        using var timeout = new CancellationTokenSource(patience, Clock.Time);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(cancel, timeout.Token);
        try
        {
            await Recorder.SealAsync(either.Token);
            List<Head> heads = [.. Store.UnanchoredHeads(), .. Find<Anchorer>()?.OtherHeads() ?? []];
            if (heads.Count > 0)
            {
                await route.SendNowAsync(either.Token);
            }

            await UntilAnchoredAsync(wait ? heads : [], magic, either.Token);
            return heads.Count > 0;
        }
        catch (OperationCanceledException) when (!cancel.IsCancellationRequested)
        {
            throw new TimeoutException($"Not anchored after {Codec.Durations.Format(patience)}. {Recorder.Pause ?? route.LikelyCause} The readings are kept, and are anchored once that is mended.");
        }
    }

    public Status GetStatus()
    {
        var status = new Status();
        StoreReport.Add(this, status);
        Recorder.Report(status);
        foreach (INodePart part in parts)
        {
            part.Report(status);
            if (failures.TryGetValue(part, out var failure) && Clock.Time.GetElapsedTime(failure.At) < 3 * RestartAfter)
            {
                status.Problems.Add(new Problem(failure.Cause, "It is started again every few seconds, and recording goes on."));
            }
        }

        return status;
    }

    public void Dispose()
    {
        parts.OfType<IDisposable>().Reverse().ToList().ForEach(part => part.Dispose());
        Store.Dispose();
    }

    private async Task UntilAnchoredAsync(List<Head> heads, uint magic, CancellationToken cancel)
    {
        var stored = new Wakeup();
        void Wake(IReadOnlyList<Receipt> _) => stored.Set();
        Store.Anchored += Wake;
        try
        {
            while (heads.Exists(head => Store.FindLog(head.Log)?.AnchoredOn(magic) < head.Size))
            {
                await stored.WaitAsync(cancel);
            }
        }
        finally
        {
            Store.Anchored -= Wake;
        }
    }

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
                    Log.LogError(error, "{Cause}", cause);
                }

                failures[part] = (cause, Clock.Time.GetTimestamp());
            }

            await Task.WhenAny(Task.Delay(RestartAfter, Clock.Time, stop));
        }
    }
}
