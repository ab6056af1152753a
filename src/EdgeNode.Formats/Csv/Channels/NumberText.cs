using System.Text;
using EdgeNode.Codec;

namespace EdgeNode.Formats.Csv;

/// <summary>Numbers with either decimal mark and with thousands separators.</summary>
internal static class NumberText
{
    public const int MaxLength = 96;
    public const int LongestUnit = 10;
    public const byte Point = (byte)'.';
    public const byte Comma = (byte)',';

    /// <summary>Rewrites a number with a decimal point and no separators. Returns its length, or 0 if it is no number under that mark.</summary>
    public static int Normalize(ReadOnlySpan<byte> text, byte mark, Span<byte> into)
    {
        if (text.IsEmpty || text.Length > MaxLength)
        {
            return 0;
        }

        int length = 0;
        int at = text.StartsWith("−"u8) ? 3 : text[0] is (byte)'-' or (byte)'+' ? 1 : 0;
        if (at > 0 && text[0] != '+')
        {
            into[length++] = (byte)'-';
        }

        int digits = CopyDigits(text, ref at, into, ref length);
        bool mayBeGrouped = digits is >= 1 and <= 3 && into[length - digits] != '0';
        while (mayBeGrouped && GroupSeparatorLength(text[at..], mark) is > 0 and int separator)
        {
            at += separator;
            if (CopyDigits(text, ref at, into, ref length) != 3)
            {
                return 0;
            }
        }

        if (at < text.Length && text[at] == mark)
        {
            if (digits == 0)
            {
                into[length++] = (byte)'0';
            }

            at++;
            into[length++] = Point;
            int decimals = CopyDigits(text, ref at, into, ref length);
            (digits, length) = (digits + decimals, decimals == 0 ? length - 1 : length);
        }

        if (digits > 0 && at + 1 < text.Length && (text[at] | 0x20) == 'e')
        {
            into[length++] = text[at++];
            if (text[at] is (byte)'-' or (byte)'+')
            {
                into[length++] = text[at++];
            }

            digits = CopyDigits(text, ref at, into, ref length);
        }

        return digits > 0 && at == text.Length ? length : 0;
    }

    public static bool IsNumber(ReadOnlySpan<byte> text, byte mark) => Normalize(text, mark, stackalloc byte[MaxLength + 1]) > 0;

    public static bool IsNumber(ReadOnlySpan<byte> text) => IsNumber(text, Point) || IsNumber(text, Comma);

    /// <summary>For times and estimates. One comma is the decimal mark: a count with thousands separators is told by having several.</summary>
    public static bool TryParseUnderEitherMark(ReadOnlySpan<byte> text, out Value number)
    {
        if (Value.TryParseNumber(text, out number))
        {
            return true;
        }

        Span<byte> plain = stackalloc byte[MaxLength + 1];
        int length = Normalize(text, Comma, plain);
        return Value.TryParseNumber(plain[..(length > 0 ? length : Normalize(text, Point, plain))], out number);
    }

    /// <summary>The number in a cell, or NaN.</summary>
    public static double ToDouble(string cell) => TryParseUnderEitherMark(Encoding.UTF8.GetBytes(cell), out Value number) ? number.ToDouble() : double.NaN;

    /// <summary>The only decimal mark under which the text is a number, or 0: <c>1,5</c> proves the comma, <c>1,500</c> nothing.</summary>
    public static byte ProvenMark(ReadOnlySpan<byte> text) => !text.ContainsAny(Point, Comma) ? (byte)0 : (IsNumber(text, Point), IsNumber(text, Comma)) switch
    {
        (true, false) => Point,
        (false, true) => Comma,
        _ => (byte)0,
    };

    /// <summary>What follows the number in a cell such as <c>21.5 °C</c>, if it looks like a unit.</summary>
    public static string? UnitAfterNumber(string cell)
    {
        int end = cell.Length - cell.AsSpan().TrimStart("0123456789.,+-−").Length;
        string unit = end > 0 ? cell[end..].Trim() : "";
        return unit.Length is > 0 and <= LongestUnit && (char.IsLetter(unit[0]) || unit[0] is '%' or '°' or '‰' or '℃' or '℉')
            && !unit.Any(char.IsAsciiDigit) && IsNumber(Encoding.UTF8.GetBytes(cell[..end])) ? unit : null;
    }

    private static int GroupSeparatorLength(ReadOnlySpan<byte> text, byte mark) => text switch
    {
        [Point or Comma, ..] => text[0] == mark ? 0 : 1,
        [(byte)' ' or (byte)'\'' or 0xA0 or 0x92, ..] => 1,
        [0xC2, 0xA0, ..] => 2,
        [0xE2, 0x80, 0xAF or 0x89 or 0x99, ..] => 3,
        _ => 0,
    };

    private static int CopyDigits(ReadOnlySpan<byte> text, ref int at, Span<byte> into, ref int length)
    {
        int from = at;
        while (at < text.Length && char.IsAsciiDigit((char)text[at]))
        {
            into[length++] = text[at++];
        }

        return at - from;
    }
}
