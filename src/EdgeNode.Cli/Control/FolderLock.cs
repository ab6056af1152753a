using System.Runtime.InteropServices;
using EdgeNode.Cli.Setup;
using EdgeNode.Cli.Shell;
using EdgeNode.Storage.Disk;
using Microsoft.Win32.SafeHandles;

namespace EdgeNode.Cli.Control;

/// <summary>Lets one process at a time hold a data folder. The kernel holds the lock, so none is ever left behind, and a full disk cannot prevent it.</summary>
internal static class FolderLock
{
    private const int ExclusiveAtOnce = 2 | 4;
    private const int WouldBlock = 11;
    private const int TriesBeforeNotice = 80;

    private static readonly TimeSpan TryEvery = TimeSpan.FromMilliseconds(25);

    /// <summary>The lock, or a <see cref="ControlConnection"/> to the node that runs on the folder. It waits while another command has the lock.</summary>
    public static async Task<IDisposable> TakeOrConnectAsync(DataFolder folder, CancellationToken cancel)
    {
        for (int tries = 1; ; tries++)
        {
            if ((TryTake(folder.Path) ?? (IDisposable?)ControlClient.TryConnect(folder)) is { } access)
            {
                return access;
            }

            if (tries == TriesBeforeNotice)
            {
                Terminal.Notice($"Waiting for another edgenode command that is using {folder.Path}.");
            }

            await Task.Delay(TryEvery, cancel);
        }
    }

    /// <summary>The lock, for a command that cannot work through a running node.</summary>
    public static async Task<IDisposable> TakeAsync(DataFolder folder, CancellationToken cancel)
    {
        IDisposable access = await TakeOrConnectAsync(folder, cancel);
        if (access is ControlConnection)
        {
            access.Dispose();
            throw new IOException($"A node is already running on {folder.Path}. Stop it first, or name another folder with --data.");
        }

        return access;
    }

    private static SafeFileHandle? TryTake(string path)
    {
        SafeFileHandle folder = DurableFiles.OpenFolder(path);
        if (Lock((int)folder.DangerousGetHandle(), ExclusiveAtOnce) == 0)
        {
            return folder;
        }

        int error = Marshal.GetLastPInvokeError();
        folder.Dispose();
        return error == WouldBlock ? null : throw new IOException($"Cannot lock {path}: {Marshal.GetPInvokeErrorMessage(error)}.");
    }

    [DllImport("libc", EntryPoint = "flock", SetLastError = true)]
    private static extern int Lock(int descriptor, int operation);
}
