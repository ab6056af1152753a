using EdgeNode.Chain;
using EdgeNode.Proofs;
using EdgeNode.Storage.Database;
using EdgeNode.Storage.Recording;
using EdgeNode.Storage.Upkeep;

namespace EdgeNode.Storage;

// What retention, an audit and a backup need.
internal sealed partial class Store
{
    private int holds;

    /// <summary>The numbers of the volumes, oldest first.</summary>
    public List<int> Volumes => Read(store => store.Shelf.State.Volumes.ConvertAll(volume => volume.Number));

    public void ApplyRetention() => Write(store => holds > 0 ? 0 : Retention.Apply(store, options));

    /// <summary>Keeps retention from removing anything until the result is disposed.</summary>
    public IDisposable Hold()
    {
        Locked(() => holds++);
        return new Holding(this);
    }

    /// <summary>Clears the reports of <see cref="Damage"/>. The files that they name stay.</summary>
    public void ForgetDamage() => Write(store => store.Shelf.State.Damage.RemoveAll(_ => true));

    /// <summary>The nodes that the log holds for a position: the leaf's hash, then the ancestors that it completed.</summary>
    public Hash256[] NodesAt(LogId id, long position) => Read(store => store.Logs[id] is var log && log.ExtentOf(position) is { } extent ? store.Logs.Nodes(log, extent, position) : []);

    /// <summary>Reads every page of a volume, in use or not, and returns what is wrong with each bad one.</summary>
    public List<string> CheckPages(int volume)
    {
        List<string> bad = [];
        byte[] page = new byte[PageFile.PageBytes];
        for (uint number = 0; number < Read(store => store.Shelf[volume].Pages.PageCount); number++)
        {
            try
            {
                Read(store => store.Shelf[volume].Pages.Read(number, page));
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
    public List<(string Name, byte[]? Copy)> Snapshot() => Locked(() =>
    {
        // When recovery has not got through, the volume before the newest may be written to again, and an import may be half sealed.
        HashSet<string> changing = [.. Volume.NumbersIn(disk).TakeLast(open is null ? 2 : 1).SelectMany(number => (string[])[Volume.DataName(number), Volume.AheadName(number)]), Journal.FileName, SignedMark.FileName];
        bool IsImport(string name) => name.StartsWith(StagedImport.FilePrefix, StringComparison.Ordinal);
        return disk.List().Where(name => name != OpenStore.RestoredMarker && (open is null || !IsImport(name))).Order(StringComparer.Ordinal)
            .Select(name => (name, changing.Contains(name) || IsImport(name) ? CopyOf(name) : null))
            .Append((OpenStore.RestoredMarker, []))
            .ToList();
    });

    private byte[] CopyOf(string name)
    {
        using Disk.IDiskFile file = disk.Open(name);
        byte[] bytes = new byte[file.Length];
        return file.TryRead(bytes, 0) ? bytes : throw new IOException($"{name} in {disk.Place} changed while it was being read.");
    }

    private sealed class Holding(Store store) : IDisposable
    {
        public void Dispose() => store.Locked(() => store.holds--);
    }
}
