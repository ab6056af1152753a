using System.Collections.Concurrent;
using EdgeNode.Core;
using EdgeNode.Mqtt.Ingest;

namespace EdgeNode.Mqtt.Tests.Support;

/// <summary>A running link with MQTT sources, over a sink whose disk the test can hold up.</summary>
internal sealed class Listener : IReadingSink, IAsyncDisposable
{
    public const string Availability = "edgenode/v1/me/status";

    private readonly CancellationTokenSource stop = new();
    private readonly Task running;

    public Listener((string, object)[] mqtt, MqttSourceSettings[]? sources = null, TimeProvider? time = null, Action<BrokerLink>? prepare = null)
    {
        MqttSettings settings = MqttSettings.Read(Source.Table(mqtt));
        Link = BrokerLink.Create(settings, new LinkIdentity("me", Availability), time ?? TimeProvider.System, Log);
        Sources = new MqttSources(sources ?? [Source.Configure(("topic", "#"))], settings, Link, this, DeviceClock.System, Log);
        Link.Add(Sources);
        prepare?.Invoke(Link);
        running = Link.RunAsync(stop.Token);
    }

    public BrokerLink Link { get; }

    public MqttSources Sources { get; }

    public LogLines Log { get; } = new();

    public ConcurrentQueue<string> Readings { get; } = new();

    /// <summary>While this is set, nothing becomes durable: the calls that would say so gather here.</summary>
    public ConcurrentQueue<Action<string?>>? Unsynced { get; set; }

    public static (string, object) Embedded(int port) => ("listen", $"127.0.0.1:{port}");

    public async Task<Listener> ConnectedAsync()
    {
        await Link.FirstAttempt.WaitAsync(Wait.Timeout);
        Assert.True(Link.Status.Connected, Link.Status.Problem);
        return this;
    }

    public async Task<string> ProblemAsync()
    {
        await Link.FirstAttempt.WaitAsync(Wait.Timeout);
        return Link.Status.Problem ?? "none";
    }

    public ValueTask RecordAsync(IReadOnlyList<Reading> readings, Action<string?>? durable, CancellationToken cancel)
    {
        if (Unsynced is null)
        {
            durable?.Invoke(null);
        }
        else
        {
            Unsynced.Enqueue(durable!);
        }

        readings.ToList().ForEach(reading => Readings.Enqueue($"{reading.Stream}: {Source.Show(reading.Fields)}"));
        return ValueTask.CompletedTask;
    }

    public async ValueTask DisposeAsync()
    {
        await stop.CancelAsync();
        await running.WaitAsync(Wait.Timeout);
        stop.Dispose();
    }
}
