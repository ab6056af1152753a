using EdgeNode.Chain;
using EdgeNode.Storage.Archive;
using EdgeNode.Storage.Upkeep;

namespace EdgeNode.Storage;

/// <summary>What retention, an audit and a backup need.</summary>
internal sealed class UpkeepView(StoreAccess access)
{
    private readonly Lock repairing = new();
    private int holds;

    /// <summary>The numbers of the volumes, oldest first.</summary>
    public List<int> Volumes => access.Read(store => store.Volumes.State.Volumes.ConvertAll(volume => volume.Number));

    public void ApplyRetention()
    {
        if (access.Options.KeepFor is not null || access.Options.KeepBytes is not null)
        {
            access.Write(store => holds > 0 ? 0 : Retention.Apply(store, access.Options, access.Reserve));
        }
    }

    /// <inheritdoc cref="StoreAccess.Freeze"/>
    public void Freeze() => access.Freeze("This command has let go of the store, and can only read it.");

    /// <summary>Whether recording is paused, or about to be, for want of space.</summary>
    public bool IsShortOfSpace => access.Locked(() => access.FrozenBecause is null && access.Reserve.IsShort);

    /// <summary>Keeps retention from removing anything until the result is disposed.</summary>
    public IDisposable Hold()
    {
        access.Locked(() => holds++);
        return new RetentionHold(this, access);
    }

    /// <summary>Clears the reports of <see cref="ReadingView.Damage"/>. The files that they name stay.</summary>
    public void ForgetDamage() => access.Write(store => store.Volumes.State.Damage.Clear());

    /// <summary>The nodes that the log holds for a position: the leaf's hash, then the ancestors that it completed.</summary>
    public IReadOnlyList<Hash256> NodesAt(LogEntry log, long position) => access.Read(store => store.Logs.Nodes(log, position) ?? []);

    /// <summary>
    /// Reads every page of a volume, in use or not, and returns what is wrong with each bad one. Damage is also kept for
    /// <see cref="ReadingView.Damage"/>. A volume that retention has removed has none.
    /// </summary>
    /// <param name="volume">Its number.</param>
    /// <param name="pause">Called outside the lock after every few pages.</param>
    public List<string> CheckPages(int volume, Action? pause = null)
    {
        List<string> bad = new PageCheck(access, volume).Run(pause ?? access.GiveWay);
        if (bad.Count > 0)
        {
            Report(bad[0]);
        }

        return bad;
    }

    /// <summary>Writes each damaged volume anew from all that is intact, while recording goes on.</summary>
    public List<RepairedVolume> Repair(CancellationToken cancel)
    {
        using Lock.Scope alone = repairing.EnterScope();
        using IDisposable hold = Hold();
        List<RepairedVolume> repaired = [];
        foreach (int number in Volumes.TakeWhile(_ => !cancel.IsCancellationRequested))
        {
            VolumeInfo InfoIn(OpenStore store) => store.Volumes.State.Volumes.Find(info => info.Number == number)!;
            if (CheckPages(number).Count == 0 && !access.Read(InfoIn).IsDamaged)
            {
                continue;
            }

            VolumeRepair repair = access.Write(store =>
            {
                if (store.Volumes.Active.Number == number)
                {
                    store.Volumes.BeginVolume();
                }

                return access.Reserve.UsableBytes > InfoIn(store).Bytes + (2 << 20)
                    ? new VolumeRepair(access.Disk, InfoIn(store), store.Logs.Of(null))
                    : throw new IOException($"The disk is too full: a repair needs room in {access.Disk.Place} for a copy of the damaged volume.");
            });
            repair.WriteCopy(cancel);
            repaired.Add(access.Write(repair.Adopt));
        }

        cancel.ThrowIfCancellationRequested();
        TreeRepair.Run(access, cancel);
        return repaired;
    }

    /// <inheritdoc cref="RunTable.ForgetCached"/>
    public void ForgetCached() => access.Read(store =>
    {
        store.Runs.ForgetCached();
        return true;
    });

    /// <summary>
    /// The store's files as a power cut would leave them now. Those that still change come as copies; the others, with null,
    /// can be read later under a <see cref="Hold"/>. It needs no write, so it works on a full disk.
    /// </summary>
    public List<(string Name, byte[]? Copy)> Snapshot()
    {
        using Lock.Scope imported = access.Importing.EnterScope();
        using Lock.Scope repaired = repairing.EnterScope();
        return access.Locked(() => StoreSnapshot.Take(access.Disk, access.IsRecovered));
    }

    private void Report(string damage)
    {
        try
        {
            access.Write(store => store.Volumes.State.Report(damage));
        }
        catch (IOException)
        {
            // The caller has the finding, and the next check finds it again.
        }
    }

    private sealed class RetentionHold(UpkeepView upkeep, StoreAccess access) : IDisposable
    {
        public void Dispose() => access.Locked(() => upkeep.holds--);
    }
}
