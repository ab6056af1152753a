using EdgeNode.Core;
using EdgeNode.Storage.Disk;

namespace EdgeNode.Cli.Shell;

/// <summary>Writes what <c>-o</c> names. A file is replaced whole or not at all; <c>-</c>, a pipe or a device is written as it goes.</summary>
internal static class OutputFile
{
    public static bool IsStandardOutput(string path) => path is "-" or "/dev/stdout";

    /// <summary>Gives what <paramref name="write"/> gave, once the file is whole.</summary>
    public static async Task<T> WriteAsync<T>(string path, Func<Stream, Task<T>> write, UnixFileMode? mode = null)
    {
        T? result = default;
        async Task KeepResultAsync(Stream file) => result = await write(file);
        await WriteAsync(path, KeepResultAsync, mode);
        return result!;
    }

    public static async Task WriteAsync(string path, Func<Stream, Task> write, UnixFileMode? mode = null)
    {
        if (path.Length == 0 || Directory.Exists(path))
        {
            throw new UsageException($"'{path}' is not the name of a file to write.");
        }

        if (IsStandardOutput(path))
        {
            await WriteBufferedAsync(Terminal.Output, write);
        }
        else if (FileFacts.Of(path) is { IsRegular: false })
        {
            using var device = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
            await WriteBufferedAsync(device, write);
        }
        else
        {
            await DurableFiles.WriteAsync(File.Exists(path) ? new FileInfo(path).ResolveLinkTarget(returnFinalTarget: true)?.FullName ?? path : path, overwrite: true, write, mode);
        }
    }

    private static async Task WriteBufferedAsync(Stream stream, Func<Stream, Task> write)
    {
        var buffered = new BufferedStream(stream, 64 << 10);
        await write(buffered);
        await buffered.FlushAsync();
    }
}
