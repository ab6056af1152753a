using System.Globalization;
using EdgeNode.Codec;

namespace EdgeNode.Pipeline.Reports;

/// <summary>How a report writes numbers and times. It is part of the report's format, so it shares nothing with the messages of commands.</summary>
internal static class Notation
{
    /// <summary>Means and charts take larger numbers as this, so that they stay whole numbers of 53 bits when scaled.</summary>
    private const double Largest = 1e12;

    private static readonly (string Name, long Seconds)[] Units = [("d", 86_400), ("h", 3_600), ("min", 60), ("s", 1)];

    public static string Count(long count) => count.ToString("N0", CultureInfo.InvariantCulture);

    public static string Whole(long number) => number.ToString(CultureInfo.InvariantCulture);

    /// <summary>Such as 2026-03-02 14:00:00.</summary>
    public static string Clock(long timeNanos, TimeZoneInfo zone) =>
        TimeZoneInfo.ConvertTime(UnixNanos.ToTime(timeNanos), zone).ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture);

    /// <summary>The two largest units of a length of time.</summary>
    public static string Length(long nanos)
    {
        long seconds = nanos / UnixNanos.PerSecond;
        int first = Array.FindIndex(Units, unit => seconds >= unit.Seconds);
        if (first < 0)
        {
            return "under 1 s";
        }

        long rest = first + 1 < Units.Length ? seconds % Units[first].Seconds / Units[first + 1].Seconds : 0;
        return $"{Whole(seconds / Units[first].Seconds)} {Units[first].Name}{(rest > 0 ? $" {Whole(rest)} {Units[first + 1].Name}" : "")}";
    }

    /// <summary>Empty for no time at all.</summary>
    public static string AnyLength(long nanos) => nanos > 0 ? Length(nanos) : "";

    /// <summary>The double nearest to a number as it is written.</summary>
    public static double Approximate(Value number) => Math.Clamp(double.Parse(number.ToString(), CultureInfo.InvariantCulture), -Largest, Largest);

    /// <summary>A whole number of tenths, hundredths and so on.</summary>
    public static string Scaled(double units, int decimals)
    {
        string digits = Whole((long)Math.Abs(units)).PadLeft(decimals + 1, '0');
        return $"{(units < 0 ? "-" : "")}{digits[..^decimals]}.{digits[^decimals..]}";
    }
}
