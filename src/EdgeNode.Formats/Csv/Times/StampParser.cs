using System.Text;
using EdgeNode.Codec;

namespace EdgeNode.Formats.Csv;

/// <summary>Reads dates and times of day in the spellings that loggers, spreadsheets and shells use.</summary>
internal ref struct StampParser
{
    private const int MaxLength = 80;
    private static readonly string[][] Months =
    [
        ["january", "januar"], ["february", "februar"], ["march", "mrz"], ["april"], ["may", "mai"], ["june", "juni"], ["july", "juli"],
        ["august"], ["september"], ["october", "oktober"], ["november"], ["december", "dezember"],
    ];

    private static readonly string[] Weekdays = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
    private static readonly string[] Fillers = ["t", "at", "uhr", "h", "st", "nd", "rd", "th"];

    private readonly ReadOnlySpan<byte> text;
    private Stamp stamp;
    private int at;
    private int parts;
    private int namedMonthAt = -1;
    private int firstDigits;
    private int thirdDigits;

    private StampParser(ReadOnlySpan<byte> text) => this.text = text;

    /// <summary>Reads a time, or the start of a period.</summary>
    public static bool TryParse(ReadOnlySpan<byte> text, out Stamp stamp) => TryParseOne(text, out stamp) || TryParsePeriod(text, out stamp);

    public static Stamp? Parse(string text) => TryParse(Encoding.UTF8.GetBytes(text), out Stamp stamp) ? stamp : null;

    /// <summary>Reads <c>A to B</c>, <c>A - B</c> or <c>A/B</c>, where B may be only a time of day.</summary>
    private static bool TryParsePeriod(ReadOnlySpan<byte> text, out Stamp start)
    {
        for (int at = 4; at < text.Length - 4 && text.Length <= MaxLength && IsDigit(text[0]); at++)
        {
            ReadOnlySpan<byte> rest = text[at..];
            int length = rest.StartsWith(" to "u8) ? 4 : rest.StartsWith(" bis "u8) ? 5 : rest.StartsWith(" - "u8) || rest.StartsWith("–"u8) ? 3
                : rest[0] is (byte)'-' or (byte)'/' or (byte)'~' && text[..at].Contains((byte)':') ? 1 : 0;
            if (length > 0 && TryParseOne(text[..at].TrimEnd((byte)' '), out start) && TryParseOne(rest[length..].TrimStart((byte)' '), out Stamp end)
                && start.HasClock == end.HasClock && (start.Am || start.Pm) == (end.Am || end.Pm) && (start.HasDate || !end.HasDate)
                && (!start.HasClock || (text[..at].Contains((byte)':') && rest.Contains((byte)':'))) && (length > 1 || end.HasDate || end.ClockNanos != start.ClockNanos))
            {
                start.OffsetMinutes ??= end.OffsetMinutes;
                start.IsPeriod = true;
                return true;
            }
        }

        start = default;
        return false;
    }

    private static bool TryParseOne(ReadOnlySpan<byte> text, out Stamp stamp)
    {
        var parser = new StampParser(text);
        bool parsed = text.Length <= MaxLength && parser.ReadTokens() && parser.Arrange();
        stamp = parser.stamp;
        return parsed;
    }

    /// <summary>Reads <c>h:mm</c>, <c>h:mm:ss</c> or <c>h:mm:ss.fff</c>. Hours are not limited to a day's.</summary>
    public static bool TryReadClock(ReadOnlySpan<byte> text, ref int at, out long nanos)
    {
        nanos = 0;
        int i = at;
        long hours = Digits(text, ref i, 5);
        byte separator = Peek(text, i++);
        long minutes = Digits(text, ref i, 2);
        long seconds = 0;
        if (hours < 0 || separator is not ((byte)':' or (byte)'.' or (byte)'-' or (byte)'h') || minutes is < 0 or > 59)
        {
            return false;
        }

        if (Peek(text, i) == separator && IsDigit(Peek(text, i + 1)))
        {
            i++;
            seconds = Digits(text, ref i, 2);
            nanos = ReadFraction(text, ref i);
        }

        nanos += ((((hours * 60) + minutes) * 60) + seconds) * UnixNanos.PerSecond;
        at = i;
        return seconds <= 60 && !IsDigit(Peek(text, i));
    }

    /// <summary>Reads <c>+01:00</c>, <c>-0700</c> or <c>+2</c>.</summary>
    public static bool TryReadOffset(ReadOnlySpan<byte> text, ref int at, out int minutes)
    {
        int sign = Peek(text, at) == '-' ? -1 : 1;
        int from = ++at;
        long number = Digits(text, ref at, 4);
        (long hours, long rest) = at - from > 2 ? Math.DivRem(number, 100) : (number, 0);
        if (Peek(text, at) == ':' && at - from <= 2)
        {
            at++;
            rest = Digits(text, ref at, 2);
        }

        minutes = sign * (int)((hours * 60) + rest);
        return hours is >= 0 and <= 14 && rest is >= 0 and <= 59 && !IsDigit(Peek(text, at));
    }

    private bool ReadTokens()
    {
        // JavaScript puts the zone's name in brackets behind its offset.
        while (at < text.Length && !(text[at] == '(' && text[^1] == ')' && stamp.OffsetMinutes is not null && parts == 3 && !text[at..].ContainsAnyInRange((byte)'0', (byte)'9')))
        {
            byte next = text[at];
            bool understood = IsDigit(next) ? ReadNumber()
                : char.IsAsciiLetter((char)next) ? ReadWord()
                : stamp.HasClock && (next == '+' || (next == '-' && (parts is 0 or 3))) ? ReadOffset()
                : SkipSeparator(next);
            if (!understood)
            {
                return false;
            }
        }

        return true;
    }

    // Of what is not ASCII only spaces and the signs for year, month and day are passed over: another may mean "afternoon".
    private bool SkipSeparator(byte next)
    {
        ReadOnlySpan<byte> rest = text[at..];
        int length = " \t-/.,_()[]"u8.Contains(next) || next == 0xA0 ? 1
            : rest.StartsWith("\u00A0"u8) ? 2
            : rest.StartsWith("\u202F"u8) || rest.StartsWith("年"u8) || rest.StartsWith("月"u8) || rest.StartsWith("日"u8) ? 3
            : 0;
        stamp.Separator = parts == 1 && stamp.Separator == 0 ? next : stamp.Separator;
        at += length;
        return length > 0;
    }

    private bool ReadOffset()
    {
        bool read = TryReadOffset(text, ref at, out int minutes) && stamp.OffsetMinutes is null or 0;
        stamp.OffsetMinutes = minutes;
        return read;
    }

    private bool ReadNumber()
    {
        int from = at;
        long number = Digits(text, ref at, 14);
        int digits = at - from;
        if (parts == 0 && digits is 8 or 10 or 12 or 14)
        {
            at = from;
            bool date = AddPart(Digits(text, ref at, 4), 4) && AddPart(Digits(text, ref at, 2), 2) && AddPart(Digits(text, ref at, 2), 2);
            return date && (digits == 8 || ReadBareClock());
        }

        if (stamp.HasClock || (parts < 3 && Peek(text, at) != ':'))
        {
            return AddPart(number, digits);
        }

        bool bare = digits is 4 or 6 || Peek(text, at) is (byte)' ' or 0;
        at = from;
        if (bare)
        {
            return ReadBareClock();
        }

        (stamp.HasClock, stamp.ClockStart) = (TryReadClock(text, ref at, out stamp.ClockNanos), from);
        stamp.ClockEnd = at;
        return stamp.HasClock;
    }

    /// <summary>Reads <c>hh</c>, <c>hhmm</c> or <c>hhmmss</c>.</summary>
    private bool ReadBareClock()
    {
        long hours = Digits(text, ref at, 2);
        long minutes = Math.Max(0, Digits(text, ref at, 2));
        long seconds = Digits(text, ref at, 2);
        stamp.ClockNanos = (((((hours * 60) + minutes) * 60) + Math.Max(0, seconds)) * UnixNanos.PerSecond) + (seconds < 0 ? 0 : ReadFraction(text, ref at));
        stamp.HasClock = minutes <= 59 && seconds <= 60 && !IsDigit(Peek(text, at));
        return stamp.HasClock;
    }

    private bool ReadWord()
    {
        int from = at;
        while (char.IsAsciiLetter((char)Peek(text, at)))
        {
            at++;
        }

        ReadOnlySpan<byte> word = text[from..at];
        if (word is [(byte)'M'] && text[at..] is [0xC3, 0xA4, (byte)'r', ..] or [0xE4, (byte)'r', ..])
        {
            // März, in UTF-8 or Windows-1252.
            at += text[at] == 0xE4 ? 2 : 3;
            at += Peek(text, at) == 'z' ? 1 : 0;
            word = "mrz"u8;
        }

        if (stamp.HasClock && (word[0] | 0x20) is 'a' or 'p' && (word.Length == 1 ? Peek(text, at) is (byte)'.' or (byte)' ' or 0 : word.Length == 2 && (word[1] | 0x20) == 'm'))
        {
            at += word.Length == 1 && Peek(text, at) == '.' ? 2 : 0;
            (stamp.Am, stamp.Pm) = ((word[0] | 0x20) == 'a', (word[0] | 0x20) == 'p');
            return true;
        }

        if (stamp.HasClock && TimeZones.TryGetOffset(word, out int minutes))
        {
            stamp.OffsetMinutes ??= minutes;
            return Peek(text, at) is not ((byte)'+' or (byte)'-') || ReadOffset();
        }

        for (int month = 0; month < Months.Length; month++)
        {
            if (Abbreviates(word, Months[month]) && namedMonthAt < 0)
            {
                namedMonthAt = parts;
                return AddPart(month + 1, 2);
            }
        }

        foreach (string filler in Fillers)
        {
            if (Ascii.EqualsIgnoreCase(word, filler))
            {
                return true;
            }
        }

        return Abbreviates(word, Weekdays);
    }

    private bool AddPart(long number, int digits)
    {
        switch (parts++)
        {
            case 0:
                (stamp.First, firstDigits) = ((int)number, digits);
                return digits is 1 or 2 or 4;
            case 1:
                stamp.Second = (int)number;
                return digits <= 2;
            default:
                (stamp.Third, thirdDigits) = ((int)number, digits);
                return parts == 3 && digits is 1 or 2 or 4;
        }
    }

    private bool Arrange()
    {
        stamp.HasDate = parts == 3;
        stamp.ShortYear = firstDigits < 4 && thirdDigits < 4;
        stamp.OrderIsOpen = stamp.HasDate && firstDigits < 4 && namedMonthAt < 0;
        if (firstDigits < 4 && namedMonthAt >= 0)
        {
            (stamp.First, stamp.Second, stamp.Third) =
                namedMonthAt == 0 ? (stamp.Third, stamp.First, stamp.Second) : (stamp.Third, stamp.Second, stamp.First);
        }

        // 1.2.3 is a version, not a date.
        return parts == 0 ? stamp.HasClock : stamp.HasDate && namedMonthAt < 2 && (!stamp.ShortYear || thirdDigits == 2);
    }

    private static bool Abbreviates(ReadOnlySpan<byte> word, string[] names)
    {
        foreach (string name in names)
        {
            if (word.Length >= 3 && word.Length <= name.Length && Ascii.EqualsIgnoreCase(word, name.AsSpan(0, word.Length)))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The decimals of a second, in nanoseconds. Finer digits are dropped.</summary>
    private static long ReadFraction(ReadOnlySpan<byte> text, ref int at)
    {
        long nanos = 0;
        if (Peek(text, at) is (byte)'.' or (byte)',' or (byte)':' && IsDigit(Peek(text, at + 1)))
        {
            int weight = 100_000_000;
            for (at++; IsDigit(Peek(text, at)); at++, weight /= 10)
            {
                nanos += (text[at] - '0') * weight;
            }
        }

        return nanos;
    }

    /// <summary>Reads up to so many digits. Returns -1 for none.</summary>
    private static long Digits(ReadOnlySpan<byte> text, ref int at, int most)
    {
        long number = 0;
        int i = at;
        for (int stop = Math.Min(text.Length, i + most); i < stop && IsDigit(text[i]); i++)
        {
            number = (number * 10) + (text[i] - '0');
        }

        (number, at) = (i == at ? -1 : number, i);
        return number;
    }

    private static byte Peek(ReadOnlySpan<byte> text, int at) => (uint)at < (uint)text.Length ? text[at] : (byte)0;

    private static bool IsDigit(byte next) => (uint)(next - '0') <= 9;
}
