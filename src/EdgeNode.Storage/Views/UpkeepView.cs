using EdgeNode.Chain;
using EdgeNode.Proofs;
using EdgeNode.Storage.Archive;
using EdgeNode.Storage.Database;
using EdgeNode.Storage.Disk;
using EdgeNode.Storage.Recording;
using EdgeNode.Storage.Upkeep;

namespace EdgeNode.Storage;

/// <summary>What retention, an audit and a backup need.</summary>
internal sealed class UpkeepView(StoreAccess access)
{
    private int holds;

    /// <summary>The numbers of the volumes, oldest first.</summary>
    public List<int> Volumes => access.Read(store => store.Volumes.State.Volumes.ConvertAll(volume => volume.Number));

    public void ApplyRetention() => access.Write(store => holds > 0 ? 0 : Retention.Apply(store, access.Options, access.Reserve));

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
    public void ForgetDamage() => access.Write(store => store.Volumes.State.Damage.RemoveAll(_ => true));

    /// <summary>The nodes that the log holds for a position: the leaf's hash, then the ancestors that it completed.</summary>
    public Hash256[] NodesAt(LogId id, long position) => access.Read(store => store.Logs[id] is var log && log.ExtentOf(position) is { } extent ? store.Logs.Nodes(log, extent, position) : []);

    /// <summary>Reads every page of a volume, in use or not, and returns what is wrong with each bad one.</summary>
    public List<string> CheckPages(int volume)
    {
        List<string> bad = [];
        byte[] page = new byte[PageFile.PageBytes];
        for (uint number = 0; number < access.Read(store => store.Volumes[volume].Pages.PageCount); number++)
        {
            try
            {
                access.Use(store => store.Volumes[volume].Pages.Read(number, page));
            }
            catch (DamageException error)
            {
                bad.Add(error.Message);
            }
        }

        return bad;
    }

    /// <summary>
    /// The store's files as a power cut would leave them now. Those that still change come as copies; the others, with null,
    /// can be read at leisure under a <see cref="Hold"/>. It needs no write, so it works on a full disk.
    /// </summary>
    public List<(string Name, byte[]? Copy)> Snapshot() => access.Locked(() =>
    {
        // When recovery has not got through, the volume before the newest may be written to again, and an import may be half sealed.
        HashSet<string> changing = [.. Volume.NumbersIn(access.Disk).TakeLast(access.IsRecovered ? 1 : 2).SelectMany(number => (string[])[Volume.DataName(number), Volume.AheadName(number)]), Journal.FileName, SignedMark.FileName];
        bool IsImport(string name) => name.StartsWith(StagedImport.FilePrefix, StringComparison.Ordinal);
        return access.Disk.List().Where(name => name is not (Store.RestoredMarker or Reserve.FileName) && (!access.IsRecovered || !IsImport(name))).Order(StringComparer.Ordinal)
            .Select(name => (name, changing.Contains(name) || IsImport(name) ? CopyOf(name) : null))
            .Append((Store.RestoredMarker, []))
            .ToList();
    });

    private byte[] CopyOf(string name)
    {
        using IDiskFile file = access.Disk.Open(name);
        byte[] bytes = new byte[file.Length];
        return file.TryRead(bytes, 0) ? bytes : throw new IOException($"{name} in {access.Disk.Place} changed while it was being read.");
    }

    private sealed class RetentionHold(UpkeepView upkeep, StoreAccess access) : IDisposable
    {
        public void Dispose() => access.Locked(() => upkeep.holds--);
    }
}
