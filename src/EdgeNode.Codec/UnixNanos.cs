using System.Globalization;

namespace EdgeNode.Codec;

/// <summary>Times as nanoseconds since 1970 UTC, which reach from 1678 to 2262.</summary>
internal static class UnixNanos
{
    public const long PerMillisecond = 1_000_000;
    public const long PerSecond = 1_000_000_000;
    private const long PerTick = 100;

    /// <exception cref="OverflowException">The time is out of range.</exception>
    public static long From(DateTimeOffset time) => From(time - DateTimeOffset.UnixEpoch);

    public static long From(TimeSpan span) => checked(span.Ticks * PerTick);

    public static DateTimeOffset ToTime(long nanos) => DateTimeOffset.UnixEpoch.AddTicks(nanos / PerTick);

    /// <summary>ISO 8601 in UTC, with as many groups of three decimals as the time needs.</summary>
    public static string Format(long nanos)
    {
        long seconds = Math.DivRem(nanos, PerSecond, out long fraction);
        if (fraction < 0)
        {
            seconds--;
            fraction += PerSecond;
        }

        DateTime whole = DateTime.UnixEpoch.AddTicks(seconds * TimeSpan.TicksPerSecond);
        CultureInfo plain = CultureInfo.InvariantCulture;
        return fraction == 0 ? string.Create(plain, $"{whole:s}Z")
            : fraction % 1_000_000 == 0 ? string.Create(plain, $"{whole:s}.{fraction / 1_000_000:D3}Z")
            : fraction % 1_000 == 0 ? string.Create(plain, $"{whole:s}.{fraction / 1_000:D6}Z")
            : string.Create(plain, $"{whole:s}.{fraction:D9}Z");
    }
}
