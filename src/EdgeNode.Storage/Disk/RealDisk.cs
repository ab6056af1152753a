using Microsoft.Win32.SafeHandles;

namespace EdgeNode.Storage.Disk;

/// <summary>A folder of the file system.</summary>
internal sealed class RealDisk : IDisk
{
    public RealDisk(string folder)
    {
        Place = Path.GetFullPath(folder);
        DurableFiles.CreateFolder(Place);
    }

    public string Place { get; }

    public long FreeBytes => new DriveInfo(Place).AvailableFreeSpace;

    public IReadOnlyList<string> List() => [.. new DirectoryInfo(Place).EnumerateFiles().Select(file => file.Name)];

    public IDiskFile Open(string name)
    {
        string path = Path.Combine(Place, name);
        return new RealFile(File.OpenHandle(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.ReadWrite), path);
    }

    public void Delete(string name) => File.Delete(Path.Combine(Place, name));

    public void SyncFolder() => DurableFiles.SyncFolder(Place);

    private sealed class RealFile(SafeFileHandle handle, string path) : IDiskFile
    {
        public long Length => RandomAccess.GetLength(handle);

        public bool TryRead(Span<byte> buffer, long offset)
        {
            while (!buffer.IsEmpty)
            {
                int count = RandomAccess.Read(handle, buffer, offset);
                if (count == 0)
                {
                    return false;
                }

                buffer = buffer[count..];
                offset += count;
            }

            return true;
        }

        public void Write(ReadOnlySpan<byte> bytes, long offset) => RandomAccess.Write(handle, bytes, offset);

        public void Truncate(long length) => RandomAccess.SetLength(handle, length);

        public void Sync() => DurableFiles.Sync(handle, path);

        public void Dispose() => handle.Dispose();
    }
}
