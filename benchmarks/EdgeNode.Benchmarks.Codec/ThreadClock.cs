using System.Runtime.InteropServices;
using Perfolizer.Horology;

namespace EdgeNode.Benchmarks.Codec;

/// <summary>The CPU time of the calling thread, in nanoseconds.</summary>
internal sealed partial class ThreadClock : IClock
{
    private const int ThreadCpuTime = 3;

    public string Title => "thread CPU time";

    public bool IsAvailable => OperatingSystem.IsLinux();

    public Frequency Frequency => Frequency.GHz;

    public long GetTimestamp()
    {
        Span<long> secondsAndNanos = stackalloc long[2];
        _ = GetTime(ThreadCpuTime, secondsAndNanos);
        return (secondsAndNanos[0] * 1_000_000_000) + secondsAndNanos[1];
    }

    [LibraryImport("libc", EntryPoint = "clock_gettime")]
    private static partial int GetTime(int clock, Span<long> time);
}
