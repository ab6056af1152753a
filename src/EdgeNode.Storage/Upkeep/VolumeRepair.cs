using EdgeNode.Chain;
using EdgeNode.Proofs;
using EdgeNode.Storage.Archive;
using EdgeNode.Storage.Database;
using EdgeNode.Storage.Disk;

namespace EdgeNode.Storage.Upkeep;

/// <summary>
/// Writes a closed volume anew, beside the damaged one, from the rows that are whole. The index is made again from the batches.
/// The copy counts only once <see cref="Adopt"/> is committed, so a power cut leaves the store as it was.
/// </summary>
internal sealed class VolumeRepair(IDisk disk, VolumeInfo info, List<LogEntry> logs)
{
    private const int RowsPerCommit = 64;

    private readonly Dictionary<LogId, List<Extent>> extents = [];
    private readonly Dictionary<string, (string Stream, List<BatchEntry> Entries)> index = [];
    private int rowsWritten;
    private long bytes;

    /// <summary>It needs no lock, since nothing writes to a closed volume.</summary>
    public void WriteCopy(CancellationToken cancel)
    {
        Array.ForEach(VolumeFiles.Names(info.Number, info.Repairs + 1), disk.Delete);
        using var damaged = new Volume(disk, info.Number, info.Repairs);
        using var copy = new Volume(disk, info.Number, info.Repairs + 1);
        copy.Pages.Settle();
        var scan = new PageScan(damaged.Pages, mendsBits: true);
        foreach (string table in scan.TableNames.Except([Tables.Runs, Tables.Batches, Tables.Entries, Tables.Index]))
        {
            foreach (Row row in scan.Rows(table))
            {
                Put(copy, table, row, cancel);
            }
        }

        CopyVersion1(scan, copy, cancel);
        foreach (Row row in scan.Rows(Tables.Runs))
        {
            if (FoundBatch.InRun(row) is [var first, ..] batches && IsExpected(first))
            {
                Put(copy, Tables.Runs, row, cancel);
                batches.ForEach(NoteCopied);
            }
        }

        StreamTables.AddToIndex(copy, index.Values);

        // An empty file would not be a database.
        copy.Put(Tables.State, Tables.Key("store/repaired"), []);
        copy.Commit();
        copy.Pages.Checkpoint();
        bytes = copy.Bytes;
    }

    /// <summary>Makes the store use the copy, and count only what that holds. The caller commits.</summary>
    public RepairedVolume Adopt(OpenStore store)
    {
        List<StreamLoss> losses = [];
        long expected = 0;
        foreach (LogEntry log in store.Logs.Of(null).Where(log => log.Extents.Exists(IsHere)))
        {
            int place = log.Extents.FindIndex(IsHere);
            expected += log.Extents.Where(IsHere).Sum(extent => extent.End - extent.Start);
            log.Extents.RemoveAll(IsHere);
            log.Extents.InsertRange(place, extents.GetValueOrDefault(log.Id) ?? []);
            store.Logs.Save(log);
            losses.AddRange(store.Streams.Of(log.Id).ToList().Select(stream => Recount(store, stream)).Where(loss => loss.Readings > 0 && loss.Stream != Statement.StreamName));
        }

        List<VolumeInfo> infos = store.Volumes.State.Volumes;
        infos[infos.FindIndex(other => other.Number == info.Number)] = info with { Bytes = bytes, IsDamaged = false, Repairs = info.Repairs + 1 };
        store.Volumes.Forget(info.Number);
        string name = VolumeFiles.DataName(info.Number, info.Repairs);
        store.Volumes.State.Damage.RemoveAll(report => report.Contains(name, StringComparison.Ordinal));
        long held = index.Values.Sum(stream => stream.Entries.Count);
        return new RepairedVolume(Path.Combine(disk.Place, name), held, expected - held, losses);
    }

    private static string KeyOf(LogId log, string stream) => $"{log}/{stream}";

    private bool IsHere(Extent extent) => extent.Volume == info.Number;

    private bool IsExpected(FoundBatch found) => logs.Find(log => log.Id == found.Log)?.ExtentOf(found.Position) is { } extent && IsHere(extent);

    private StreamLoss Recount(OpenStore store, StreamEntry stream)
    {
        int place = stream.Parts.FindIndex(part => part.Volume == info.Number);
        if (place < 0)
        {
            return new StreamLoss(stream.Name, 0);
        }

        List<BatchEntry> held = index.GetValueOrDefault(KeyOf(stream.Log, stream.Name)).Entries ?? [];
        RowSpan span = held.Aggregate(default(RowSpan), (sum, entry) => sum.With(entry.Span));
        var loss = new StreamLoss(stream.Name, stream.Parts[place].Span.Rows - span.Rows);
        if (held.Count != stream.Parts[place].Batches)
        {
            stream.Parts.RemoveAt(place);
            stream.Parts.InsertRange(place, held.Count == 0 ? [] : [new StreamPart(info.Number, held.Count, span)]);
            store.Streams.Save(stream);
        }

        return loss;
    }

    /// <summary>Version 0.1.0 kept each batch's nodes in a row of their own. Lost ones are computed again by following the log.</summary>
    private void CopyVersion1(PageScan scan, Volume copy, CancellationToken cancel)
    {
        Frontier? frontier = null;
        LogId? following = null;
        foreach (Row row in scan.Rows(Tables.Batches))
        {
            var found = FoundBatch.InVersion1Row(row);
            Hash256? leaf = copy.Get(Tables.Nodes, row.Key) is { } stored ? LogTables.DecodeNodes(stored)[0] : null;
            if (!IsExpected(found) || (leaf is not null && leaf != found.Batch.LeafHash))
            {
                continue;
            }

            if (following != found.Log || frontier?.Size != found.Position)
            {
                following = found.Log;
                frontier = FrontierAt(copy, found.Log, found.Position);
                if (frontier is not null)
                {
                    copy.Put(Tables.Starts, row.Key, WireWriter.ToArray(frontier.Write));
                }
            }

            List<Hash256>? nodes = frontier?.Append(found.Batch.LeafHash);
            if (leaf is null && nodes is not null)
            {
                copy.Put(Tables.Nodes, row.Key, WireWriter.ToArray(writer => writer.WriteHashes(nodes)));
            }

            if (leaf is not null || nodes is not null)
            {
                Put(copy, Tables.Batches, row, cancel);
                NoteCopied(found);
            }
        }
    }

    /// <summary>The log at a position, from the frontier at which the volume took it up and the nodes since.</summary>
    private Frontier? FrontierAt(Volume copy, LogId log, long position)
    {
        long start = logs.Find(entry => entry.Id == log)!.ExtentOf(position)!.Start;
        Frontier? first = copy.Get(Tables.Starts, Tables.Key(log, start)) is { } row ? Tables.Decode(row, Frontier.Read) : null;
        var frontier = new Frontier();
        foreach ((int level, long leaf) in Frontier.Cover(0, position))
        {
            Hash256? hash = leaf < start ? first?.Subtrees[frontier.Subtrees.Count].Hash
                : copy.Get(Tables.Nodes, Tables.Key(log, leaf)) is { } nodes ? LogTables.DecodeNodes(nodes)[level]
                : null;
            if (hash is null)
            {
                return null;
            }

            frontier.Append(new Subtree(level, hash.Value));
        }

        return frontier;
    }

    private void NoteCopied(FoundBatch found)
    {
        (LogId log, long position, Batch batch) = found;
        extents.TryAdd(log, []);
        Extent.Append(extents[log], info.Number, position);
        index.TryAdd(KeyOf(log, batch.Stream), (batch.Stream, []));
        index[KeyOf(log, batch.Stream)].Entries.Add(new BatchEntry(log, batch.Number, position, batch.Measure()));
    }

    private void Put(Volume copy, string table, Row row, CancellationToken cancel)
    {
        cancel.ThrowIfCancellationRequested();
        copy.PutTightly(table, row.Key, row.Value);
        rowsWritten++;
        if (rowsWritten % RowsPerCommit == 0)
        {
            copy.Commit();
            copy.Pages.CheckpointIfDue();
        }
    }
}
