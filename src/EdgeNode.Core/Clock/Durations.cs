using System.Buffers;
using System.Globalization;

#if RULES
namespace EdgeNode.Rules.Linked;
#else
namespace EdgeNode.Core;
#endif

/// <summary>Lengths of time as people write them: <c>500ms</c>, <c>10s</c>, <c>1h 30m</c>, <c>7d</c>.</summary>
internal static class Durations
{
    public const string Examples = "\"500ms\", \"10s\", \"15m\", \"1h30m\" or \"7d\"";

    private static readonly SearchValues<char> NumberCharacters = SearchValues.Create("0123456789.");

    private static readonly (string Name, long Ticks)[] Units =
    [
        ("d", TimeSpan.TicksPerDay),
        ("h", TimeSpan.TicksPerHour),
        ("m", TimeSpan.TicksPerMinute),
        ("s", TimeSpan.TicksPerSecond),
        ("ms", TimeSpan.TicksPerMillisecond),
    ];

    /// <summary>The longest length whose nanoseconds fit 64 bits, rounded down to 290 years.</summary>
    private static readonly TimeSpan Longest = TimeSpan.FromDays(290 * 365);

    public static bool TryParse(ReadOnlySpan<char> text, out TimeSpan span)
    {
        span = default;
        text = text.Trim();
        decimal ticks = 0;
        do
        {
            int digits = text.IndexOfAnyExcept(NumberCharacters);
            if (digits is < 1 or > 15 || !decimal.TryParse(text[..digits], NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out decimal count))
            {
                return false;
            }

            text = text[digits..].TrimStart();
            int letters = text.IndexOfAnyExceptInRange('a', 'z');
            string name = (letters < 0 ? text : text[..letters]).ToString();
            long unit = Array.Find(Units, known => known.Name == (name == "min" ? "m" : name)).Ticks;
            ticks += count * unit;
            if (unit == 0 || ticks > Longest.Ticks)
            {
                return false;
            }

            text = text[name.Length..].TrimStart();
        }
        while (!text.IsEmpty);

        span = new TimeSpan((long)ticks);
        return true;
    }

    /// <summary>The two largest units of the length, the rest cut off: <c>2d 3h</c>, <c>10m</c>, <c>1s 250ms</c>.</summary>
    public static string Format(TimeSpan span)
    {
        long ticks = Math.Abs(span.Ticks);
        int first = Array.FindIndex(Units, unit => ticks >= unit.Ticks);
        if (first < 0)
        {
            return "0s";
        }

        long rest = first + 1 < Units.Length ? ticks % Units[first].Ticks / Units[first + 1].Ticks : 0;
        string text = string.Create(CultureInfo.InvariantCulture, $"{(span.Ticks < 0 ? "-" : "")}{ticks / Units[first].Ticks}{Units[first].Name}");
        return rest == 0 ? text : string.Create(CultureInfo.InvariantCulture, $"{text} {rest}{Units[first + 1].Name}");
    }
}
