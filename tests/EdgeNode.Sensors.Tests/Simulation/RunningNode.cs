using System.Collections.Concurrent;
using EdgeNode.Chain;
using EdgeNode.Cli.Wiring;
using EdgeNode.Core;
using EdgeNode.Pipeline;
using EdgeNode.Proofs;
using EdgeNode.Storage.Disk;
using Microsoft.Extensions.Logging;

namespace EdgeNode.Sensors.Tests.Simulation;

/// <summary>A node in this process, on a simulated board, with its store in the board's folder. It is its own log.</summary>
internal sealed class RunningNode : ILogger, IAsyncDisposable
{
    private static readonly KeyPair Key = KeyPair.Generate();

    private readonly CancellationTokenSource stop = new();
    private readonly ConcurrentQueue<Reading> readings = [];
    private readonly Task running;

    /// <param name="board">The board.</param>
    /// <param name="clock">Its clock.</param>
    /// <param name="root">The configuration. MQTT is turned off.</param>
    public RunningNode(Board board, DeviceClock clock, SettingsTable root)
    {
        var settings = NodeSettings.Read(root.Set("mqtt", Board.Table("enabled", false)));
        Node = new Node(settings with { Sensors = settings.Sensors with { Machine = board.Machine } }, Key, new RealDisk(board.Files["store"]), clock, this, isService: true);
        Node.Recorder.Recorded += readings.Enqueue;
        running = Task.Run(() => Node.Runner.RunAsync(stop.Token));
    }

    public static string Address => Key.Address;

    public Node Node { get; }

    public ConcurrentQueue<string> Logged { get; } = [];

    public List<string> Problems => [.. Node.Runner.GetStatus().Problems.Select(problem => problem.What)];

    public static RunningNode With(Board board, TimeProvider time, params SettingsTable[] sources) => new(board, new DeviceClock(time, () => true), Board.Table("source", sources));

    /// <summary>Waits until a stream has had some readings, and gives all that it has had.</summary>
    public async Task<List<Reading>> ReadingsAsync(string stream, int count)
    {
        await Wait.UntilAsync(() => readings.Count(reading => reading.Stream == stream) >= count);
        return [.. readings.Where(reading => reading.Stream == stream)];
    }

    public async Task<List<Batch>> SealAsync()
    {
        await Node.Recorder.SealAsync(stop.Token);
        return [.. Enumerable.Range(0, (int)Node.Store.Reading.OwnLog.Size).Select(position => Node.Store.Reading.ReadBatch(Node.Store.Reading.OwnLog.Id, position)!)
            .Where(batch => batch.Stream != Statement.StreamName)];
    }

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public bool IsEnabled(LogLevel logLevel) => true;

    public void Log<TState>(LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter) => Logged.Enqueue(formatter(state, exception));

    public async ValueTask DisposeAsync()
    {
        await stop.CancelAsync();
        await running;
        Node.Dispose();
        stop.Dispose();
    }
}
