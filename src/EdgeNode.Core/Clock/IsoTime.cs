using System.Globalization;
using EdgeNode.Codec;

namespace EdgeNode.Core;

/// <summary>Reads a time that a user gives to select readings: ISO 8601 down to nanoseconds, in UTC unless it has a zone.</summary>
internal static class IsoTime
{
    public const string Examples = "2026-03-01, 2026-03-01T14:30 or 2026-03-01T14:30:00+01:00";

    private const int FractionDigits = 9;

    private static readonly string[] Formats = ["yyyy-MM-dd", "yyyy-MM-dd'T'HH:mmK", "yyyy-MM-dd'T'HH:mm:ssK"];

    public static bool TryParse(string text, out long nanos)
    {
        nanos = 0;
        long fraction = 0;
        text = text.Trim().Replace(' ', 'T').ToUpperInvariant();
        if (text.IndexOf('.', StringComparison.Ordinal) is >= 0 and int dot)
        {
            string digits = new([.. text.Skip(dot + 1).TakeWhile(char.IsAsciiDigit)]);
            if (dot != "yyyy-MM-ddTHH:mm:ss".Length || digits.Length is 0 or > FractionDigits)
            {
                return false;
            }

            fraction = long.Parse(digits.PadRight(FractionDigits, '0'), CultureInfo.InvariantCulture);
            text = text.Remove(dot, digits.Length + 1);
        }

        if (!DateTimeOffset.TryParseExact(text, Formats, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out DateTimeOffset time))
        {
            return false;
        }

        // A bound beyond the times that can be stored selects the same readings as the nearest one that can.
        nanos = long.CreateSaturating(((Int128)time.ToUnixTimeSeconds() * UnixNanos.PerSecond) + fraction);
        return true;
    }
}
