using EdgeNode.Chain;
using EdgeNode.Pipeline.Proving;
using EdgeNode.Storage.Disk;

namespace EdgeNode.Storage.Tests;

/// <summary>The store that 0.1.0 wrote, with commits in its write-ahead file and a reading in its journal.</summary>
internal static class ReleasedStore
{
    private static readonly string Data = Path.Combine(Repository.Release("0.1.0"), "data");

    /// <summary>Copies it durably, and returns its device's key.</summary>
    public static KeyPair CopyTo(SimulatedDisk disk)
    {
        foreach (string path in Directory.EnumerateFiles(Path.Combine(Data, "store")))
        {
            IDiskFile file = disk.Open(Path.GetFileName(path));
            file.Write(File.ReadAllBytes(path), 0);
            file.Sync();
        }

        disk.SyncFolder();
        return KeyPair.FromWif(File.ReadAllLines(Path.Combine(Data, "device.key"))[1]);
    }

    public static void AssertWhole(Store store)
    {
        int Count(string stream) => store.Reading.ReadStream(store.Reading.Device, stream, long.MinValue, long.MaxValue).Sum(rows =>
        {
            int count = 0;
            while (rows.Read())
            {
                count++;
            }

            return count;
        });
        Assert.Equal((5, 4), (Count("fridge"), Count("door")));
    }
}
