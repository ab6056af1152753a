using System.Runtime.InteropServices;
using EdgeNode.Codec;

namespace EdgeNode.Core;

/// <summary>The device's clock, and whether the kernel says that it is synchronized.</summary>
internal sealed class DeviceClock(TimeProvider time, Func<bool> isSynced)
{
    public static DeviceClock System { get; } = new(TimeProvider.System, KernelIsSynced);

    public TimeProvider Time => time;

    public TimeOrigin Origin => isSynced() ? TimeOrigin.SyncedClock : TimeOrigin.UnsyncedClock;

    /// <summary>Now, cut to milliseconds: finer digits would be noise that costs space.</summary>
    public long NowNanos => time.GetUtcNow().ToUnixTimeMilliseconds() * UnixNanos.PerMillisecond;

    private static bool KernelIsSynced()
    {
        const int TimeError = 5;

        // Room for a struct timex. With its modes at zero the call only reads.
        Span<long> timex = stackalloc long[32];
        timex.Clear();
        return OperatingSystem.IsLinux() && AdjTimex(ref timex[0]) is >= 0 and not TimeError;
    }

    [DllImport("libc", EntryPoint = "adjtimex")]
    private static extern int AdjTimex(ref long timex);
}
