using EdgeNode.Storage.Disk;

namespace EdgeNode.Benchmarks.Store;

/// <summary>A real folder that counts, at each sync, the whole 4 KB pages that were touched since the last.</summary>
/// <param name="folder">The folder.</param>
/// <param name="syncs">False leaves the syncs themselves out, to build a large store quickly.</param>
internal sealed class WatchedDisk(string folder, bool syncs = true) : IDisk
{
    public const int PageBytes = 4096;

    private readonly RealDisk real = new(folder);

    public string Place => real.Place;

    public long FreeBytes => real.FreeBytes;

    public long TotalBytes => real.TotalBytes;

    public long JournalPages { get; private set; }

    public long OtherPages { get; private set; }

    public long Syncs { get; private set; }

    public IReadOnlyList<string> List() => real.List();

    public IDiskFile Open(string name) => new WatchedFile(this, real.Open(name), name == "journal");

    public void Delete(string name) => real.Delete(name);

    public void SyncFolder() => Count(real.SyncFolder);

    private void Count(Action sync)
    {
        Syncs++;
        if (syncs)
        {
            sync();
        }
    }

    private sealed class WatchedFile(WatchedDisk disk, IDiskFile file, bool isJournal) : IDiskFile
    {
        private readonly HashSet<long> dirty = [];

        public long Length => file.Length;

        public bool TryRead(Span<byte> buffer, long offset) => file.TryRead(buffer, offset);

        public void Write(ReadOnlySpan<byte> bytes, long offset)
        {
            file.Write(bytes, offset);
            for (long page = offset / PageBytes; page * PageBytes < offset + bytes.Length; page++)
            {
                dirty.Add(page);
            }
        }

        // The file system zeroes the rest of the last page of a file that shrinks.
        public void Truncate(long length)
        {
            if (length < file.Length)
            {
                dirty.Add(length / PageBytes);
            }

            file.Truncate(length);
        }

        public void Allocate(long length) => file.Allocate(length);

        public bool IsInPlace() => file.IsInPlace();

        public void Sync()
        {
            disk.JournalPages += isJournal ? dirty.Count : 0;
            disk.OtherPages += isJournal ? 0 : dirty.Count;
            dirty.Clear();
            disk.Count(file.Sync);
        }

        public void Dispose() => file.Dispose();
    }
}
