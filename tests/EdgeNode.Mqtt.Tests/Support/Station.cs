using EdgeNode.Chain;
using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Pipeline.Anchoring;
using EdgeNode.Storage;
using EdgeNode.Storage.Disk;

namespace EdgeNode.Mqtt.Tests.Support;

/// <summary>A store and a link to a broker, in this process, on which a test runs the parts that it is about.</summary>
internal sealed class Station : IAsyncDisposable
{
    public static readonly Topics Topics = new("edgenode", "homeassistant");

    private readonly CancellationTokenSource stop = new();
    private INodePart[] parts = [];
    private Task running = Task.CompletedTask;

    public Station(string folder, KeyPair key, Mosquitto broker, uint? magic = null)
    {
        Key = key;
        Store = new Store(new RealDisk(folder), key.ScriptHash, new StoreOptions { Magic = magic });
        Link = BrokerLink.Create(new MqttSettings { Broker = new Uri(broker.Url) }, new LinkIdentity(key.Address, null), TimeProvider.System, Log);
    }

    public KeyPair Key { get; }

    public Store Store { get; }

    public HeadSigner Signer => new(Key, Store.Reading, Store.Anchoring);

    public BrokerLink Link { get; }

    public LogLines Log { get; } = new();

    public Status Status
    {
        get
        {
            Assert.False(running.IsFaulted, running.Exception?.ToString());
            var status = new Status();
            Array.ForEach(parts, part => part.Report(status));
            return status;
        }
    }

    public Task StartAsync(params INodePart[] chosen)
    {
        parts = chosen;
        chosen.OfType<IReceiver>().ToList().ForEach(Link.Add);
        running = Loops.RunAsync([Link.RunAsync, .. chosen.Select(part => (Func<CancellationToken, Task>)part.RunAsync)], stop.Token);
        return Link.FirstAttempt.WaitAsync(Wait.Timeout);
    }

    /// <summary>Seals one batch of one reading.</summary>
    public void Seal(Value value)
    {
        Assert.Null(Store.Recording.Append([new Reading("fridge", Source.Arrival, TimeOrigin.SyncedClock, [new Field(new Channel("t"), value)])]));
        Store.Recording.Sync();
        Store.Recording.Seal();
    }

    public async ValueTask DisposeAsync()
    {
        await stop.CancelAsync();
        await running.WaitAsync(Wait.Timeout);
        stop.Dispose();
        Store.Dispose();
    }
}
