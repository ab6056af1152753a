using System.Runtime.InteropServices;
using System.Text;

namespace EdgeNode.Sensors.Serial;

/// <summary>
/// A serial device in raw mode, locked against all others that lock it. It is on the kernel's termios, whose numbers are the
/// same on x64 and arm64. System.IO.Ports needs a shared library beside the binary.
/// </summary>
internal sealed class SerialPort : IDisposable
{
    private const int ReadWrite = 0x2, NoControllingTerminal = 0x100, NonBlocking = 0x800, CloseOnExec = 0x80000;
    private const int ExclusiveAtOnce = 2 | 4, Unlock = 8;
    private const int NoSuchFile = 2, Interrupted = 4, TryAgain = 11, AccessDenied = 13;
    private const uint SetAttributes = 0x5402, Flush = 0x540B;
    private const short Readable = 1;

    /// <summary>How often a wait looks whether it is still wanted.</summary>
    private const int SliceMilliseconds = 100;

    private readonly int descriptor;
    private readonly string path;

    private SerialPort(int descriptor, string path) => (this.descriptor, this.path) = (descriptor, path);

    /// <summary>The kernel's code for each baud rate.</summary>
    public static IReadOnlyDictionary<int, int> SpeedCodes { get; } = new Dictionary<int, int>
    {
        [1200] = 0x9,
        [2400] = 0xB,
        [4800] = 0xC,
        [9600] = 0xD,
        [19200] = 0xE,
        [38400] = 0xF,
        [57600] = 0x1001,
        [115200] = 0x1002,
    };

    /// <summary>Opens and sets up the device, with nothing waiting to be read. Null while another has it.</summary>
    public static SerialPort? TryOpen(SerialSettings settings)
    {
        int descriptor = Open(Encoding.UTF8.GetBytes(settings.Path + '\0'), ReadWrite | NoControllingTerminal | NonBlocking | CloseOnExec);
        if (descriptor < 0)
        {
            throw CannotOpen(settings.Path, Marshal.GetLastPInvokeError());
        }

        var port = new SerialPort(descriptor, settings.Path);
        if (Lock(descriptor, ExclusiveAtOnce) != 0)
        {
            port.Dispose();
            return null;
        }

        if (Control(descriptor, SetAttributes, Termios(settings)) != 0)
        {
            port.Dispose();
            throw new SensorException($"{settings.Path} is not a serial port.", "Set 'address' to one.");
        }

        port.DiscardInput();
        return port;
    }

    public void DiscardInput() => _ = Control(descriptor, Flush, 0);

    /// <summary>Reads what has come, waiting for the first byte. Gives 0 at the time-out.</summary>
    public int Read(Span<byte> buffer, TimeSpan timeout, CancellationToken cancel)
    {
        long end = Environment.TickCount64 + (long)timeout.TotalMilliseconds;
        do
        {
            cancel.ThrowIfCancellationRequested();
            var wanted = new PollRequest(descriptor, Readable, 0);
            if (Poll(ref wanted, 1, (int)Math.Clamp(end - Environment.TickCount64, 0, SliceMilliseconds)) <= 0)
            {
                continue;
            }

            nint count = Read(descriptor, ref buffer[0], buffer.Length);
            if (count > 0)
            {
                return (int)count;
            }

            if (count == 0 || Marshal.GetLastPInvokeError() is not (TryAgain or Interrupted))
            {
                throw Gone();
            }
        }
        while (Environment.TickCount64 < end);
        return 0;
    }

    /// <summary>Writes a few bytes, for which the kernel always has room.</summary>
    public void Write(byte[] bytes)
    {
        if (Write(descriptor, bytes, bytes.Length) != bytes.Length)
        {
            throw Gone();
        }
    }

    /// <summary>Closing alone would leave the lock with a child that is just being started.</summary>
    public void Dispose()
    {
        _ = Lock(descriptor, Unlock);
        _ = Close(descriptor);
    }

    private static SensorException CannotOpen(string path, int error) => error switch
    {
        NoSuchFile => new($"There is no {path}.", "Check that it is plugged in. For the header's port, run 'sudo raspi-config nonint do_serial_hw 0', and reboot."),
        AccessDenied => Machine.NotPermitted(path, "dialout"),
        _ => new($"{path} cannot be opened: {Marshal.GetPInvokeErrorMessage(error)}."),
    };

    /// <summary>The kernel's <c>struct termios</c>: four words of flags, then bytes. A character with bad parity is read as zero.</summary>
    private static int[] Termios(SerialSettings settings)
    {
        const int CheckParity = 0x10;
        const int SevenBits = 0x20, EightBits = 0x30, TwoStopBits = 0x40, Receive = 0x80, HasParity = 0x100, OddParity = 0x200, NoModemLines = 0x800;
        const int AtLeastOneByte = 1 << 24;
        int control = SpeedCodes[settings.Baud] | Receive | NoModemLines;
        control |= settings.DataBits == 7 ? SevenBits : EightBits;
        control |= settings.StopBits == 2 ? TwoStopBits : 0;
        control |= settings.Parity switch { Parity.Even => HasParity, Parity.Odd => HasParity | OddParity, _ => 0 };
        return [settings.Parity == Parity.None ? 0 : CheckParity, 0, control, 0, 0, AtLeastOneByte, 0, 0, 0];
    }

    private SensorException Gone() => new($"{path} has gone.", "Check that it is plugged in.");

    [DllImport("libc", EntryPoint = "open", SetLastError = true)]
    private static extern int Open(byte[] path, int flags);

    [DllImport("libc", EntryPoint = "close")]
    private static extern int Close(int descriptor);

    [DllImport("libc", EntryPoint = "flock")]
    private static extern int Lock(int descriptor, int operation);

    [DllImport("libc", EntryPoint = "ioctl")]
    private static extern int Control(int descriptor, nuint request, int[] argument);

    [DllImport("libc", EntryPoint = "ioctl")]
    private static extern int Control(int descriptor, nuint request, nint argument);

    [DllImport("libc", EntryPoint = "poll")]
    private static extern int Poll(ref PollRequest request, nuint count, int milliseconds);

    [DllImport("libc", EntryPoint = "read", SetLastError = true)]
    private static extern nint Read(int descriptor, ref byte buffer, nint count);

    [DllImport("libc", EntryPoint = "write")]
    private static extern nint Write(int descriptor, byte[] buffer, nint count);

    /// <summary>C's <c>struct pollfd</c>.</summary>
    private readonly record struct PollRequest(int Descriptor, short Wanted, short Happened);
}
