using EdgeNode.Proofs;
using EdgeNode.Storage.Archive;
using EdgeNode.Storage.Database;

namespace EdgeNode.Storage.Upkeep;

/// <summary>Closes a damaged volume as it is and goes on in a new one. Whatever can still be read of it stays in use.</summary>
internal static class Salvage
{
    /// <summary>Leaves its work uncommitted, and returns whether the logs' state came through whole.</summary>
    public static bool Run(OpenStore store, int? previous, string cause)
    {
        VolumeSet volumes = store.Volumes;
        using Volume damaged = volumes.SwitchToNewVolume();
        bool whole = !damaged.Pages.LostCommits;
        var scan = new PageScan(damaged.Pages, mendsBits: false);
        foreach (string table in Tables.Live)
        {
            if (!TryCopy(() => volumes.Copy(damaged, table)))
            {
                // The volume before holds the table as it was when the damaged one began. Rows that can be read replace those.
                whole = false;
                TryCopy(() => previous is { } number ? volumes.Copy(volumes[number], table) : 0);
                foreach (Row row in scan.Rows(table))
                {
                    volumes.Active.Put(table, row.Key, row.Value);
                }
            }
        }

        whole &= volumes.TryLoadState();
        List<VolumeInfo> infos = volumes.State.Volumes;
        VolumeInfo info = infos.Find(volume => volume.Number == damaged.Number) ?? new VolumeInfo(damaged.Number, 0);
        infos.Remove(info);
        infos.AddRange(info with { Bytes = damaged.Bytes, IsDamaged = true }, new VolumeInfo(volumes.Active.Number, 0));
        if (!whole)
        {
            foreach (FoundBatch found in FoundBatch.All(scan))
            {
                Recount(store, damaged.Number, found);
            }
        }

        volumes.State.Report($"{cause} That file is kept as it is, and recording goes on in a new one. 'edgenode repair' recovers what it can.");
        return whole;
    }

    /// <summary>Enters a batch in the live tables if they have lost it.</summary>
    private static void Recount(OpenStore store, int volume, FoundBatch found)
    {
        (LogId id, long position, Batch batch) = found;
        LogEntry log = store.Logs.Find(id) ?? store.Logs.Begin(id);
        if (position == log.Size)
        {
            LogTables.Extend(log, volume, batch.LeafHash);
            store.Logs.Save(log);
        }

        StreamEntry stream = store.Streams.Find(id, batch.Stream);
        if (batch.Number >= stream.NextNumber)
        {
            store.Streams.AddToEntry(stream, volume, [new BatchEntry(id, batch.Number, position, batch.Measure())]);
        }
    }

    private static bool TryCopy(Func<long> copy)
    {
        try
        {
            copy();
            return true;
        }
        catch (DamageException)
        {
            return false;
        }
    }
}
