using System.Runtime.InteropServices;
using EdgeNode.Core;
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

    public long TotalBytes => new DriveInfo(Place).TotalSize;

    public IReadOnlyList<string> List() => [.. new DirectoryInfo(Place).EnumerateFiles().Select(file => file.Name)];

    public IDiskFile Open(string name)
    {
        string path = Path.Combine(Place, name);
        try
        {
            return new RealFile(File.OpenHandle(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.ReadWrite), path, writeError: null);
        }
        catch (Exception error) when (DiskErrors.IsReadOnly(error))
        {
            var writeError = new IOException(error.Message, DiskErrors.ReadOnly);
            return new RealFile(File.Exists(path) ? File.OpenHandle(path, share: FileShare.ReadWrite) : throw writeError, path, writeError);
        }
    }

    public void Delete(string name) => File.Delete(Path.Combine(Place, name));

    public void SyncFolder() => DurableFiles.SyncFolder(Place);

    [DllImport("libc", EntryPoint = "posix_fallocate")]
    private static extern int FAllocate(int descriptor, long offset, long length);

    /// <summary>With a <paramref name="writeError"/>, the file could be opened only for reading.</summary>
    private sealed class RealFile(SafeFileHandle handle, string path, IOException? writeError) : IDiskFile
    {
        private readonly ulong? inode = FileFacts.Of(path)?.Inode;

        private SafeFileHandle Writable => writeError is null ? handle : throw new IOException(writeError.Message, writeError.HResult);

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

        public void Write(ReadOnlySpan<byte> bytes, long offset) => RandomAccess.Write(Writable, bytes, offset);

        public void Truncate(long length) => RandomAccess.SetLength(Writable, length);

        public void Sync() => DurableFiles.Sync(Writable, path);

        public void Allocate(long length)
        {
            int error = FAllocate((int)Writable.DangerousGetHandle(), 0, length);
            if (error != 0)
            {
                throw new IOException($"Cannot extend {path}: {Marshal.GetPInvokeErrorMessage(error)}.", error);
            }
        }

        public bool IsInPlace() => FileFacts.Of(path)?.Inode == inode;

        public void Dispose() => handle.Dispose();
    }
}
