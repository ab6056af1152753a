using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace EdgeNode.Sensors.Tests.Simulation;

/// <summary>The far end of a serial line. The near end is at a link, as a USB adapter is, and disposing unplugs it.</summary>
internal sealed class PseudoTerminal : IDisposable
{
    private const int Flags = 0x2 | 0x100 | 0x80000;

    private readonly FileStream far;

    /// <summary>Held open, or the line would hang up between two reads of a source.</summary>
    private readonly SafeFileHandle near;

    private readonly CancellationTokenSource unplugged = new();
    private Task sending = Task.CompletedTask;

    public PseudoTerminal(string link)
    {
        int descriptor = OpenMaster(Flags);
        byte[] name = new byte[64];
        Assert.Equal(0, Unlock(descriptor) | NameOf(descriptor, name, name.Length));
        far = new FileStream(new SafeFileHandle(descriptor, ownsHandle: true), FileAccess.ReadWrite, bufferSize: 0);
        near = new SafeFileHandle(Open(name, Flags), ownsHandle: true);
        Link = File.CreateSymbolicLink(link, Encoding.ASCII.GetString(name).TrimEnd('\0')).FullName;

        // No echo and no editing of lines, even before a source has set the line up.
        Assert.Equal(0, Control((int)near.DangerousGetHandle(), 0x5402, [0, 0, 0xBD, 0, 0, 1 << 24, 0, 0, 0]));
    }

    public string Link { get; }

    public void Write(byte[] bytes) => far.Write(bytes);

    public Task<byte[]> ReadAsync(int count) => Task.Factory.StartNew(
        () =>
        {
            byte[] bytes = new byte[count];
            far.ReadExactly(bytes);
            return bytes;
        },
        CancellationToken.None,
        TaskCreationOptions.LongRunning,
        TaskScheduler.Default);

    /// <summary>Sends these pieces again and again, each by itself, as a sensor does.</summary>
    public PseudoTerminal Repeating(params byte[][] pieces)
    {
        sending = Task.Factory.StartNew(
            () =>
            {
                for (int next = 0; !unplugged.Token.WaitHandle.WaitOne(2); next++)
                {
                    // A real line loses what nobody reads, and this one would block.
                    int[] waiting = [0];
                    if (Control((int)near.DangerousGetHandle(), 0x541B, waiting) == 0 && waiting[0] > 2000)
                    {
                        _ = Control((int)near.DangerousGetHandle(), 0x540B, null);
                    }

                    Write(pieces[next % pieces.Length]);
                }
            },
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default);
        return this;
    }

    public void Dispose()
    {
        unplugged.Cancel();
        sending.Wait();
        File.Delete(Link);
        near.Dispose();
        far.Dispose();
        unplugged.Dispose();
    }

    [DllImport("libc", EntryPoint = "posix_openpt")]
    private static extern int OpenMaster(int flags);

    [DllImport("libc", EntryPoint = "unlockpt")]
    private static extern int Unlock(int descriptor);

    [DllImport("libc", EntryPoint = "ptsname_r")]
    private static extern int NameOf(int descriptor, [Out] byte[] name, nint size);

    [DllImport("libc", EntryPoint = "open")]
    private static extern int Open(byte[] path, int flags);

    [DllImport("libc", EntryPoint = "ioctl")]
    private static extern int Control(int descriptor, nuint request, [In, Out] int[]? argument);
}
