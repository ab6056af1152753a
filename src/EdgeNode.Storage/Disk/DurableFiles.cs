using System.Runtime.InteropServices;
using System.Text;
using EdgeNode.Core;
using Microsoft.Win32.SafeHandles;

namespace EdgeNode.Storage.Disk;

/// <summary>File operations that survive a power cut. They call libc because .NET can neither open nor sync a folder.</summary>
internal static class DurableFiles
{
    public const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;
    public const string PartialExtension = ".partial";

    private const int CloseOnExec = 0x80000;

    /// <summary>Creates a folder that only its owner can enter, with the folders above it.</summary>
    public static void CreateFolder(string path)
    {
        path = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        if (!Directory.Exists(path))
        {
            Directory.CreateDirectory(path, OwnerOnly | UnixFileMode.UserExecute);
            SyncFolder(Path.GetDirectoryName(path)!);
        }
    }

    /// <summary>Writes a file whole or not at all.</summary>
    public static void Write(string path, bool overwrite, Action<Stream> write, UnixFileMode? mode = null) =>
        WriteAsync(path, overwrite, stream => { write(stream); return Task.CompletedTask; }, mode).GetAwaiter().GetResult();

    /// <inheritdoc cref="Write"/>
    public static async Task WriteAsync(string path, bool overwrite, Func<Stream, Task> write, UnixFileMode? mode = null)
    {
        path = Path.GetFullPath(path);
        string folder = Path.GetDirectoryName(path)!;
        if (!Directory.Exists(folder))
        {
            throw new UsageException($"Cannot write {path}: there is no folder {folder}.");
        }

        string partial = $"{path}.{Path.GetRandomFileName()}{PartialExtension}";
        try
        {
            var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write, UnixCreateMode = mode };
            using (var stream = new FileStream(partial, options))
            {
                await write(stream);
                stream.Flush();
                Sync(stream.SafeFileHandle, partial);
            }

            File.Move(partial, path, overwrite);
            SyncFolder(folder);
        }
        finally
        {
            File.Delete(partial);
        }
    }

    public static SafeFileHandle OpenFolder(string path)
    {
        int descriptor = Open(Encoding.UTF8.GetBytes(path + '\0'), CloseOnExec);
        return descriptor >= 0 ? new SafeFileHandle(descriptor, ownsHandle: true) : throw LastError("open", path);
    }

    public static void SyncFolder(string path)
    {
        using SafeFileHandle folder = OpenFolder(path);
        Sync(folder, path);
    }

    public static void Sync(SafeFileHandle file, string path)
    {
        if (FSync((int)file.DangerousGetHandle()) != 0)
        {
            throw LastError("sync", path);
        }
    }

    private static IOException LastError(string verb, string path)
    {
        int error = Marshal.GetLastPInvokeError();
        return new IOException($"Cannot {verb} {path}: {Marshal.GetPInvokeErrorMessage(error)}.", error);
    }

    [DllImport("libc", EntryPoint = "open", SetLastError = true)]
    private static extern int Open(byte[] path, int flags);

    [DllImport("libc", EntryPoint = "fsync", SetLastError = true)]
    private static extern int FSync(int descriptor);
}
