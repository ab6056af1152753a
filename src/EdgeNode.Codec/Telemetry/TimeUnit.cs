namespace EdgeNode.Codec;

/// <summary>What the times of a telemetry stream count, from 1970 UTC. A finer unit than the times need costs no space. The numbers are stored.</summary>
public enum TimeUnit
{
    /// <summary>Seconds.</summary>
    Seconds = 0,

    /// <summary>Thousandths of a second.</summary>
    Milliseconds = 1,

    /// <summary>Millionths of a second.</summary>
    Microseconds = 2,

    /// <summary>Billionths of a second.</summary>
    Nanoseconds = 3,
}

internal static class TimeUnits
{
    public const string OutOfRange = "a time is not between the years 1678 and 2262";

    /// <summary>The decimals of a second that a unit resolves.</summary>
    public static int Decimals(this TimeUnit unit) => 3 * (int)unit;

    /// <summary>The nanoseconds in one unit.</summary>
    public static long Nanos(this TimeUnit unit) => Powers.Ten[9 - unit.Decimals()];

    /// <summary>The first and last time whose nanoseconds fit 64 bits.</summary>
    public static (long First, long Last) Range(this TimeUnit unit) => (long.MinValue / unit.Nanos(), long.MaxValue / unit.Nanos());
}
