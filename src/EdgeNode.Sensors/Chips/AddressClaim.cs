using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace EdgeNode.Sensors.Chips;

/// <summary>
/// Keeps every other edgenode, whatever its user or data folder, from one I2C address. The bus lets any program in between another's
/// choosing a register and reading it, and the wrong register would be signed. It is a lock on one byte of the bus's device file.
/// </summary>
internal sealed class AddressClaim : IDisposable
{
    private const int SetOpenFileLock = 37;
    private const short Exclusive = 1;
    private const short Unlocked = 2;
    private const int Held = 11;

    private readonly SafeFileHandle file;
    private readonly int address;

    private AddressClaim(SafeFileHandle file, int address) => (this.file, this.address) = (file, address);

    public static AddressClaim Take(Machine machine, int bus, int address)
    {
        machine.RequireI2c(bus);
        if (Path.Exists(machine.Sys($"bus/i2c/devices/{bus}-{address:x4}/driver")))
        {
            throw new SensorException("A driver in the kernel holds this address.", "Read it with type \"iio\" or \"hwmon\", or remove its overlay from /boot/firmware/config.txt.");
        }

        var claim = new AddressClaim(File.OpenHandle(machine.Dev($"i2c-{bus}"), FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite), address);
        if (claim.Set(Exclusive) != 0 && Marshal.GetLastPInvokeError() == Held)
        {
            claim.file.Dispose();
            throw new SensorException("Another edgenode is using this address.", "For the installed service's sensors, put sudo before the command.");
        }

        return claim;
    }

    /// <summary>Closing alone would leave the lock with a child that is just being started.</summary>
    public void Dispose()
    {
        _ = Set(Unlocked);
        file.Dispose();
    }

    private int Set(short type) => Control((int)file.DangerousGetHandle(), SetOpenFileLock, new ByteRange(type, 0, address, 1, 0));

    [DllImport("libc", EntryPoint = "fcntl", SetLastError = true)]
    private static extern int Control(int descriptor, int command, in ByteRange range);

    /// <summary>C's <c>struct flock</c>.</summary>
    private readonly record struct ByteRange(short Type, short Whence, long Start, long Length, int Process);
}
