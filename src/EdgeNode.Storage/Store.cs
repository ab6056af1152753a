using EdgeNode.Chain;
using EdgeNode.Core;
using EdgeNode.Storage.Archive;
using EdgeNode.Storage.Disk;

namespace EdgeNode.Storage;

/// <summary>
/// Everything that a node keeps: open rows in the journal, and batches, receipts and state in LiteDB. A part takes only the
/// views that it needs, and any thread may call them. A change is durable when its call returns. One that throws
/// <see cref="IOException"/> happened whole or not at all, and the store recovers by itself at the next call.
/// </summary>
internal sealed class Store : IDisposable
{
    /// <summary>A file that every backup holds. A store that finds it begins a new log, because the old one may have gone further.</summary>
    public const string RestoredMarker = "restored";

    private readonly StoreAccess access;

    /// <exception cref="NewerFormatException">A newer version wrote this store. Nothing has been changed.</exception>
    public Store(IDisk disk, Hash160 device, StoreOptions options)
    {
        access = new StoreAccess(disk, device, options);
        Reading = new ReadingView(access);
        State = new StateView(access);
        Upkeep = new UpkeepView(access);
        Statements = new StatementView(access);
        Recording = new RecordingView(access, Reading, Statements);
        Anchoring = new AnchoringView(access, Reading, Upkeep, Statements);
    }

    public RecordingView Recording { get; }

    public ReadingView Reading { get; }

    public AnchoringView Anchoring { get; }

    public StatementView Statements { get; }

    public StateView State { get; }

    public UpkeepView Upkeep { get; }

    public void Dispose() => access.Dispose();
}
