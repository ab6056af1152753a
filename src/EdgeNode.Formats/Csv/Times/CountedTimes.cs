using System.Globalization;
using EdgeNode.Codec;

namespace EdgeNode.Formats.Csv;

/// <summary>Times that are plain numbers: Unix times, a spreadsheet's days, or a count from a start.</summary>
internal sealed class CountedTimes(CountUnit unit, long zeroNanos, bool unitFromSize)
{
    private const long SerialZeroDay = -25_569;
    private static readonly long[] UnitNanos =
        [1, 1000, UnixNanos.PerMillisecond, UnixNanos.PerSecond, 60 * UnixNanos.PerSecond, 3600 * UnixNanos.PerSecond, Stamp.NanosPerDay, Stamp.NanosPerDay];

    private static readonly string[] UnitNames = ["nanoseconds", "microseconds", "milliseconds", "seconds", "minutes", "hours", "days", "days"];

    /// <summary>Whether the times are those of a wall clock, which need a zone.</summary>
    public bool IsLocal => unit == CountUnit.Serial;

    public string Description => IsLocal ? "spreadsheet dates"
        : zeroNanos == 0 ? $"Unix {UnitNames[(int)unit]}"
        : $"{UnitNames[(int)unit]} from {UnixNanos.Format(zeroNanos)}";

    public static CountedTimes For(CsvTable table, int column, CsvOptions options, long? startNanos, Notices notices)
    {
        Heading heading = table.Headings[column];
        SampleRow row = table.Rows.First(row => row.Kind(column) == CellKind.Number);
        double size = NumberText.ToDouble(row[column]);
        CountUnit? named = options.TimeUnit ?? heading.Words.Append(heading.Unit).Select(UnitNamed).LastOrDefault(unit => unit is not null);
        bool isDate = heading.Key.StartsWith("dat", StringComparison.Ordinal) && size is > 20_000 and < 80_000;
        string where = $"Line {row.Line}: {Notices.Quote(row[column])} in {table.Describe(column)}";

        if (named == CountUnit.Serial || (named is null && startNanos is null && isDate))
        {
            return new CountedTimes(CountUnit.Serial, 0, false);
        }

        if (startNanos is { } start)
        {
            if (IsRecent(row[column]) && (named is null || named == UnixUnit(size)) && options.TimeUnit is null)
            {
                throw new FormatException($"{where} is a Unix time. Leave out --start, or give --time-unit if it does count from there.");
            }

            if (named is null)
            {
                notices.Add($"The times in {table.Describe(column)} have no unit and are taken as seconds. --time-unit gives another.");
            }

            return new CountedTimes(named ?? CountUnit.S, start, false);
        }

        bool saysUnix = heading.Words.Any(word => word is "unix" or "epoch" or "unixtime") && named is not null;
        return saysUnix ? new CountedTimes(named!.Value, 0, false)
            : UnixUnit(size) is { } bySize && (named is null || named == bySize) ? new CountedTimes(bySize, 0, options.TimeUnit is null)
            : throw new FormatException($"{where} is not a date. If it counts from zero, say when that was, as in --start 2024-01-31T09:00:00Z."
                + (size is > 20_000 and < 80_000 ? " If it is a spreadsheet's date, give --time-unit serial." : ""));
    }

    /// <summary>The unit in which a number is a Unix time between 1973 and 2261.</summary>
    public static CountUnit? UnixUnit(double size) => size switch
    {
        >= 1e8 and < 9.2e9 => CountUnit.S,
        >= 1e11 and < 9.2e12 => CountUnit.Ms,
        >= 1e14 and < 9.2e15 => CountUnit.Us,
        >= 1e17 and < 9.2e18 => CountUnit.Ns,
        _ => null,
    };

    /// <summary>Whether a number is a Unix time between 2001 and 2065.</summary>
    public static bool IsRecent(string cell) => UnixUnit(NumberText.ToDouble(cell)) is { } unit && NumberText.ToDouble(cell) * UnitNanos[(int)unit] is >= 1e18 and < 3e18;

    public bool TryRead(ReadOnlySpan<byte> text, out long nanos)
    {
        nanos = 0;
        if (!NumberText.TryParseUnderEitherMark(text, out Value number) || (unitFromSize && UnixUnit(number.ToDouble()) != unit))
        {
            return false;
        }

        long unitNanos = UnitNanos[(int)unit];
        Int128 exact;
        if (!number.IsWide && number.Scale <= 3 * (int)unit && unit <= CountUnit.S)
        {
            exact = Math.BigMul(number.Mantissa, Powers.Ten[(3 * (int)unit) - number.Scale]);
        }
        else if (Math.Abs(number.ToDouble()) * unitNanos < 1e20)
        {
            // A spreadsheet's fraction of a day is itself rounded, so its last digits are not part of the time.
            long grain = !IsLocal ? 1 : number.Scale >= 9 ? UnixNanos.PerMillisecond : UnixNanos.PerSecond;
            Span<char> digits = stackalloc char[Value.MaxChars];
            number.TryFormat(digits, out int length);
            decimal count = decimal.Parse(digits[..length], CultureInfo.InvariantCulture) + (IsLocal ? SerialZeroDay : 0);
            exact = (Int128)Math.Round(count * (unitNanos / grain)) * grain;
        }
        else
        {
            return false;
        }

        exact += zeroNanos;
        nanos = (long)exact;
        return exact == nanos && nanos is > -9_200_000_000_000_000_000 and < 9_200_000_000_000_000_000;
    }

    private static CountUnit? UnitNamed(string word) => word.ToLowerInvariant() switch
    {
        "ns" or "nanos" or "nanoseconds" => CountUnit.Ns,
        "us" or "µs" or "μs" or "usec" or "micros" or "microseconds" => CountUnit.Us,
        "ms" or "msec" or "millis" or "milliseconds" => CountUnit.Ms,
        "s" or "sec" or "secs" or "seconds" => CountUnit.S,
        "min" or "mins" or "minutes" => CountUnit.Min,
        "h" or "hr" or "hrs" or "hours" => CountUnit.H,
        "d" or "days" => CountUnit.D,
        _ => null,
    };
}
