namespace EdgeNode.Storage.Disk;

/// <summary>
/// A folder as it was at one moment, whose changes stay in memory. A store can recover on it and be read, where the real disk is
/// read-only or another process is about to take it over.
/// </summary>
internal sealed class FrozenDisk : IDisk, IDisposable
{
    private readonly IDisk real;
    private readonly Dictionary<string, FrozenFile> files = [];

    /// <param name="real">The folder. Its files are held open, so they can be read even after they are removed.</param>
    /// <param name="mayChange">Which files must be copied at once.</param>
    public FrozenDisk(IDisk real, Func<string, bool> mayChange)
    {
        this.real = real;
        try
        {
            foreach (string name in real.List().Where(name => name != Upkeep.Reserve.FileName))
            {
                files[name] = new FrozenFile(real.Open(name));
                if (mayChange(name))
                {
                    files[name].CopyIntoMemory();
                }
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public string Place => real.Place;

    public long FreeBytes => long.MaxValue / 2;

    public long TotalBytes => long.MaxValue / 2;

    public IReadOnlyList<string> List() => [.. files.Keys];

    public IDiskFile Open(string name)
    {
        if (!files.TryGetValue(name, out FrozenFile? file))
        {
            file = new FrozenFile(null);
            files[name] = file;
        }

        return file;
    }

    public void Delete(string name)
    {
        files.Remove(name, out FrozenFile? file);
        file?.Close();
    }

    public void SyncFolder()
    {
        // Nothing here is durable.
    }

    public void Dispose() => List().ToList().ForEach(Delete);

    private sealed class FrozenFile(IDiskFile? original) : IDiskFile
    {
        private MemoryStream? copy = original is null ? new() : null;

        public long Length => copy?.Length ?? original!.Length;

        public MemoryStream CopyIntoMemory()
        {
            if (copy is null)
            {
                var bytes = new MemoryStream();
                bytes.SetLength(original!.Length);
                copy = original.TryRead(bytes.GetBuffer().AsSpan(0, (int)bytes.Length), 0) ? bytes : throw new IOException("A file of the store changed while it was being read.");
            }

            return copy;
        }

        public bool TryRead(Span<byte> buffer, long offset)
        {
            if (copy is null)
            {
                return original!.TryRead(buffer, offset);
            }

            copy.Position = offset;
            return copy.Read(buffer) == buffer.Length;
        }

        public void Write(ReadOnlySpan<byte> bytes, long offset)
        {
            MemoryStream memory = CopyIntoMemory();
            memory.Position = offset;
            memory.Write(bytes);
        }

        public void Truncate(long length) => CopyIntoMemory().SetLength(length);

        public void Allocate(long length) => Truncate(length);

        public bool IsInPlace() => true;

        public void Sync()
        {
            // Nothing here is durable.
        }

        public void Dispose()
        {
            // The disk keeps it for whoever opens it next.
        }

        public void Close() => original?.Dispose();
    }
}
