using EdgeNode.Storage.Database;
using EdgeNode.Storage.Disk;
using EdgeNode.Storage.Recording;

namespace EdgeNode.Storage.Upkeep;

/// <summary>Chooses the files of a backup, and copies those that still change.</summary>
internal static class StoreSnapshot
{
    /// <summary>The caller holds the lock.</summary>
    public static List<(string Name, byte[]? Copy)> Take(IDisk disk, bool isRecovered)
    {
        // When recovery has not got through, the volume before the newest may be written to again, and an import may be half sealed.
        IEnumerable<int> changingVolumes = VolumeFiles.NumbersIn(disk).TakeLast(isRecovered ? 1 : 2);
        HashSet<string> changing = [.. changingVolumes.SelectMany(number => VolumeFiles.Names(number)), Journal.FileName, SignedMark.FileName];
        bool IsIncluded(string name) => name is not (Store.RestoredMarker or Reserve.FileName) && !(isRecovered && StagedImport.IsFileName(name));
        return disk.List().Where(IsIncluded).Order(StringComparer.Ordinal)
            .Select(name => (name, changing.Contains(name) || StagedImport.IsFileName(name) ? CopyOf(disk, name) : null))
            .Append((Store.RestoredMarker, []))
            .ToList();
    }

    private static byte[] CopyOf(IDisk disk, string name)
    {
        using IDiskFile file = disk.Open(name);
        byte[] bytes = new byte[file.Length];
        return file.TryRead(bytes, 0) ? bytes : throw new IOException($"{name} in {disk.Place} changed while it was being read.");
    }
}
