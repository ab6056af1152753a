using System.Text;
using EdgeNode.Proofs;
using EdgeNode.Storage.Archive;

namespace EdgeNode.Storage;

/// <summary>A value that some part of the node keeps under a name, or with null its removal. Names that begin "store" are the store's.</summary>
internal readonly record struct StateChange(string Name, byte[]? Value);

/// <summary>Batches of another device's log, which the caller has checked against that device's signed head.</summary>
/// <param name="Log">The log.</param>
/// <param name="From">The log before the first batch: as it is held here, or at a later size, which leaves a gap.</param>
/// <param name="Batches">The batches, in order, each with its <see cref="Batch.Measure"/>.</param>
internal sealed record LogCopy(LogId Log, Frontier From, IReadOnlyList<(Batch Batch, RowSpan Span)> Batches);

// What anchoring, the outbox and a gateway keep. Unless it says otherwise, a call is one commit with its state changes.
internal sealed partial class Store
{
    private const int MaxReceiptsPerCommit = 250;

    public byte[]? ReadState(string name) => Read(store => store.Shelf.Active.Get(Tables.State, Tables.Key(name)));

    /// <summary>The values whose names begin with a prefix, in the order of the names' bytes.</summary>
    public List<(string Name, byte[] Value)> ReadStates(string prefix) =>
        Read(store => store.Shelf.Active.Scan(Tables.State, Tables.Key(prefix)).Select(row => (Encoding.UTF8.GetString(row.Key), row.Value)).ToList());

    public void WriteState(params IReadOnlyList<StateChange> changes) => Write(store => Apply(store, changes));

    /// <summary>
    /// Stores receipts, which the caller has checked, as <see cref="ReceiptTables.Add"/> says. Then retention runs. A fleet's receipts
    /// take several commits, with the state changes in the last, so a caller that failed midway gives them all again.
    /// </summary>
    public IReadOnlyList<Receipt> AddReceipts(IReadOnlyList<Receipt> receipts, params IReadOnlyList<StateChange> changes)
    {
        uint magic = Magic ?? throw new InvalidOperationException("Receipts need a network.");
        List<Receipt> added = [];
        Receipt[][] parts = [.. receipts.Chunk(MaxReceiptsPerCommit).DefaultIfEmpty([])];
        foreach (Receipt[] part in parts)
        {
            List<Receipt> stored = Write(store =>
            {
                Apply(store, part == parts[^1] ? changes : []);
                return store.Receipts.Add(magic, part);
            });
            added.AddRange(stored);
            if (stored.Count > 0)
            {
                Anchored?.Invoke(stored);
            }
        }

        ApplyRetention();
        return added;
    }

    /// <summary>Appends to a gateway's copies of other devices' logs. Keep one call under a few MB: it is one block in memory.</summary>
    public void AddCopies(IReadOnlyList<LogCopy> copies, params IReadOnlyList<StateChange> changes) => Write(store =>
    {
        foreach (LogCopy copy in copies)
        {
            LogEntry held = store.Logs.Find(copy.Log) ?? store.Logs.Begin(copy.Log);
            if (copy.Log.Device == Device || copy.From.Size < held.Size || (copy.From.Size == held.Size && copy.From.Root != held.Frontier.Root))
            {
                throw new InvalidOperationException($"These batches do not continue the copy of log {copy.Log}.");
            }

            LogEntry log = held with { Frontier = copy.From.Clone() };
            foreach ((Batch batch, RowSpan span) in copy.Batches)
            {
                store.Streams.Add(store.Streams.Find(log.Id, batch.Stream), [new BatchEntry(log.Id, batch.Number, log.Size, span)]);
                store.Logs.Append(log, batch);
            }

            store.Logs.Save(log);
        }

        return Apply(store, changes);
    });

    private static bool Apply(OpenStore store, IReadOnlyList<StateChange> changes)
    {
        foreach ((string name, byte[]? value) in changes)
        {
            if (value is null)
            {
                store.Shelf.Active.Delete(Tables.State, Tables.Key(name));
            }
            else
            {
                store.Shelf.Active.Put(Tables.State, Tables.Key(name), value);
            }
        }

        return true;
    }
}
