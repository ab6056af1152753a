using System.Text;
using EdgeNode.Chain;
using EdgeNode.Cli.Setup;
using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Pipeline;
using EdgeNode.Pipeline.Anchoring;
using EdgeNode.Pipeline.Proving;
using EdgeNode.Pipeline.Recording;
using EdgeNode.Pipeline.Reports;
using EdgeNode.Proofs;
using EdgeNode.Storage;
using EdgeNode.Storage.Disk;
using EdgeNode.Storage.Tests;

namespace EdgeNode.Inspector.Tests;

/// <summary>An honest device with the real store, on a made-up chain and a clock that the test sets.</summary>
internal sealed class SimulatedDevice : TimeProvider, IDisposable
{
    public const string Fridge = "fridge";

    public static readonly Channel Temperature = new("temperature", "°C");

    private readonly StoreOptions options;
    private IDisk disk;
    private DeclarationSettings? declarations;
    private IReadOnlyList<SourceDescription> sources = [];

    /// <param name="toml">The configuration. Null stands for version 0.1.0, which writes no statements.</param>
    /// <param name="options">How the store is kept.</param>
    /// <param name="chain">The chain, or null for a new one with a single validator.</param>
    /// <param name="key">The key, or null for a new one.</param>
    /// <param name="disk">The store's folder, or null for an empty one in memory.</param>
    public SimulatedDevice(string? toml = "", StoreOptions? options = null, MadeUpChain? chain = null, KeyPair? key = null, IDisk? disk = null)
    {
        Chain = chain ?? new MadeUpChain(validatorCount: 1);
        Key = key ?? KeyPair.Generate();
        this.options = (options ?? new StoreOptions()) with { Magic = Chain.Network.Magic };
        this.disk = disk ?? NewDisk();
        Store = Open(toml);
    }

    public MadeUpChain Chain { get; }

    public KeyPair Key { get; }

    public Store Store { get; private set; }

    public long NowNanos { get; set; }

    public override DateTimeOffset GetUtcNow() => UnixNanos.ToTime(NowNanos);

    /// <summary>Records a reading from the first configured source, if there is one.</summary>
    public void Record(string stream, long timeNanos, params Field[] fields) =>
        Record([new Reading(stream, timeNanos, TimeOrigin.SyncedClock, fields) { Source = sources.Count > 0 ? sources[0] : null }]);

    public void Record(IReadOnlyList<Reading> readings)
    {
        if (Store.Recording.Append(readings) is { } problem)
        {
            throw new InvalidOperationException(problem);
        }
    }

    public void Import(string stream, IReadOnlyList<Channel> channels, IEnumerable<(long TimeNanos, Value[] Values)> rows)
    {
        using StagedImport staged = Store.Recording.StageImport(stream);
        var cutter = new BatchCutter();
        foreach ((long time, Value[] values) in rows)
        {
            cutter.Add(channels, time, values);
        }

        staged.Add(cutter.Cut(TimeOrigin.File)!);
        Store.Recording.Import(staged);
    }

    public void Note(string text) => Store.Statements.AddEvent(Statement.Event(Fridge, NowNanos, EventTypes.Note, text));

    /// <summary>Seals what is open and anchors it in a block of this moment.</summary>
    public void Anchor()
    {
        Store.Recording.Seal();
        if (new HeadSigner(Key, Store.Reading, Store.Anchoring).UnanchoredHeads() is { Count: > 0 } heads)
        {
            Store.Anchoring.AddReceipts(Chain.Anchor(heads, NowNanos));
        }
    }

    public void Restart(string? toml)
    {
        Store.Recording.Sync();
        Store.Dispose();
        Store = Open(toml);
    }

    /// <summary>The store's files as they are now. A backup is marked, so that a store which opens it begins a new log.</summary>
    public IDisk Copy(bool isBackup)
    {
        Store.Recording.Sync();
        SimulatedDisk copy = NewDisk();
        foreach (string name in disk.List())
        {
            using IDiskFile from = disk.Open(name), to = copy.Open(name);
            byte[] bytes = new byte[from.Length];
            from.TryRead(bytes, 0);
            to.Write(bytes, 0);
        }

        if (isBackup)
        {
            copy.Open(Store.RestoredMarker).Dispose();
        }

        return copy;
    }

    /// <summary>Goes on from a <see cref="Copy"/>.</summary>
    public void Restore(IDisk copy, string? toml = "")
    {
        Store.Dispose();
        disk = copy;
        Store = Open(toml);
    }

    /// <summary>What <c>prove</c> writes.</summary>
    public byte[] Prove(ProofRequest request)
    {
        using var file = new MemoryStream();
        new Prover(Store.Reading, new StoredChain(Store.State, Chain.Network), request).WriteTo(file, CancellationToken.None);
        return file.ToArray();
    }

    /// <inheritdoc cref="Prove(ProofRequest)"/>
    public byte[] Prove(long fromNanos = long.MinValue, long toNanos = long.MaxValue, string stream = Fridge) => Prove(new ProofRequest(Key.ScriptHash, stream, fromNanos, toNanos));

    /// <summary>What <c>report</c> writes.</summary>
    public string Report(long fromNanos = long.MinValue, long toNanos = long.MaxValue, bool hasNetwork = true)
    {
        Store.Recording.Sync();
        StoredChain? chain = hasNetwork ? new StoredChain(Store.State, Chain.Network) : null;
        var signed = new SignedProofs(Store.Recording, Store.Reading, chain, new HeadSigner(Key, Store.Reading, Store.Anchoring));
        using var file = new MemoryStream();
        new Reporter(Store.Reading, chain, signed, declarations!, this).Write(new ProofRequest(Key.ScriptHash, Fridge, fromNanos, toNanos), zone: null, unanchored: false, file, CancellationToken.None);
        return Encoding.UTF8.GetString(file.ToArray());
    }

    public void Dispose() => Store.Dispose();

    private static SimulatedDisk NewDisk() => new(new Random(0));

    private Store Open(string? toml)
    {
        var settings = NodeSettings.Read(Toml.Parse(toml ?? "", "edgenode.toml"));
        (sources, declarations) = (settings.Sources, settings.Declarations);
        var statements = new StatementOptions(new DeviceClock(this, () => true), new Declarer(settings.Declarations, sources, "file").Declare);
        return new Store(disk, Key.ScriptHash, options with { Statements = toml is null ? null : statements });
    }
}
