using System.Globalization;
using System.Numerics;

namespace EdgeNode.Codec;

// Reading and writing decimal notation.
public readonly partial record struct Value
{
    /// <summary>Reads a number as <see cref="TryParseNumber(ReadOnlySpan{char}, out Value)"/> does.</summary>
    /// <exception cref="FormatException">The text is not such a number.</exception>
    public static Value ParseNumber(ReadOnlySpan<char> text) => TryParseNumber(text, out Value value)
        ? value
        : throw new FormatException($"'{text}' is not a decimal number of at most {MaxChars} characters in plain notation.");

    /// <summary>
    /// Reads an optional sign, digits with an optional point, and an optional exponent, with no spaces: <c>-12</c>, <c>.5</c>,
    /// <c>5.40E-05</c>. Fails if plain notation would take more than <see cref="MaxChars"/> characters.
    /// </summary>
    public static bool TryParseNumber(ReadOnlySpan<char> text, out Value value) => TryParse(text, out value);

    /// <summary>Reads a number from UTF-8, as <see cref="TryParseNumber(ReadOnlySpan{char}, out Value)"/> does.</summary>
    public static bool TryParseNumber(ReadOnlySpan<byte> text, out Value value) => TryParse(text, out value);

    /// <summary>A number in plain decimal notation, <c>true</c> or <c>false</c>, the text, <c>failed</c>, or nothing for a missing value.</summary>
    public override string ToString()
    {
        if (form < Form.Number)
        {
            return Word;
        }

        Span<char> text = stackalloc char[MaxScale + 3];
        TryFormat(text, out int length);
        return new string(text[..length]);
    }

    /// <summary>Writes what <see cref="ToString()"/> returns. <see cref="MaxChars"/> characters are always enough.</summary>
    public bool TryFormat(Span<char> destination, out int charsWritten)
    {
        charsWritten = 0;
        if (form < Form.Number)
        {
            bool fits = Word.TryCopyTo(destination);
            charsWritten = fits ? Word.Length : 0;
            return fits;
        }

        int scale = form - Form.Number;
        if (scale == 0)
        {
            return mantissa.TryFormat(destination, out charsWritten, default, CultureInfo.InvariantCulture);
        }

        ulong digits = mantissa < 0 ? (ulong)-mantissa : (ulong)mantissa;
        int sign = mantissa < 0 ? 1 : 0;
        int length = sign + Math.Max(Powers.CountDigits(digits), scale + 1) + 1;
        if (length > destination.Length)
        {
            return false;
        }

        destination[0] = '-';
        for (int at = length - 1, point = at - scale; at >= sign; at--)
        {
            if (at == point)
            {
                destination[at] = '.';
                continue;
            }

            (digits, ulong digit) = Math.DivRem(digits, 10);
            destination[at] = (char)('0' + digit);
        }

        charsWritten = length;
        return true;
    }

    string IFormattable.ToString(string? format, IFormatProvider? formatProvider) => ToString();

    bool ISpanFormattable.TryFormat(Span<char> destination, out int charsWritten, ReadOnlySpan<char> format, IFormatProvider? provider) =>
        TryFormat(destination, out charsWritten);

    private string Word => form switch
    {
        Form.Missing => "",
        Form.Failed => "failed",
        Form.False => "false",
        Form.True => "true",
        _ => chars!,
    };

    /// <summary>The usual case, up to 18 digits and no exponent, in one pass.</summary>
    private static bool TryParse<T>(ReadOnlySpan<T> text, out Value value)
        where T : unmanaged, IBinaryInteger<T>
    {
        value = default;
        if (text.IsEmpty)
        {
            return false;
        }

        int sign = uint.CreateTruncating(text[0]) == '-' ? 1 : 0;
        int point = -1;
        long digits = 0;
        for (int i = sign; i < text.Length; i++)
        {
            uint symbol = uint.CreateTruncating(text[i]);
            if (symbol - '0' <= 9)
            {
                digits = (digits * 10) + (symbol - '0');
            }
            else if (symbol == '.' && point < 0)
            {
                point = i;
            }
            else
            {
                return TryParseAny(text, out value);
            }
        }

        int count = text.Length - sign - (point < 0 ? 0 : 1);
        if (count is 0 or > Powers.MaxExponent || (sign == 1 && digits == 0))
        {
            return TryParseAny(text, out value);
        }

        SetNumber(ref value, Form.Number + (point < 0 ? 0 : text.Length - 1 - point), sign == 1 ? -digits : digits);
        return true;
    }

    private static bool TryParseAny<T>(ReadOnlySpan<T> text, out Value value)
        where T : unmanaged, IBinaryInteger<T>
    {
        value = default;
        int at = 0;
        bool negative = SkipSign(text, ref at);
        Span<char> digits = stackalloc char[MaxChars];
        int count = 0;
        long scale = 0;
        bool anyDigit = false;
        for (bool afterPoint = false; at < text.Length; at++)
        {
            char symbol = (char)ushort.CreateTruncating(text[at]);
            if (symbol == '.' && !afterPoint)
            {
                afterPoint = true;
                continue;
            }

            if (!char.IsAsciiDigit(symbol) || count == MaxChars)
            {
                break;
            }

            anyDigit = true;
            scale += afterPoint ? 1 : 0;
            digits[count] = symbol;
            count += count > 0 || symbol != '0' ? 1 : 0;
        }

        return anyDigit && TryParseExponent(text[at..], out int exponent) && TryCompose(negative, digits, count, scale - exponent, out value);
    }

    private static bool TryParseExponent<T>(ReadOnlySpan<T> text, out int exponent)
        where T : unmanaged, IBinaryInteger<T>
    {
        const int Ceiling = 100_000_000;
        exponent = 0;
        if (text.IsEmpty)
        {
            return true;
        }

        int at = 1;
        bool negative = SkipSign(text, ref at);
        if (uint.CreateTruncating(text[0]) is not ('e' or 'E') || at == text.Length)
        {
            return false;
        }

        foreach (T symbol in text[at..])
        {
            uint digit = uint.CreateTruncating(symbol) - '0';
            if (digit > 9 || exponent >= Ceiling)
            {
                return false;
            }

            exponent = (exponent * 10) + (int)digit;
        }

        exponent = negative ? -exponent : exponent;
        return true;
    }

    private static bool SkipSign<T>(ReadOnlySpan<T> text, ref int at)
        where T : unmanaged, IBinaryInteger<T>
    {
        uint symbol = at < text.Length ? uint.CreateTruncating(text[at]) : 0;
        at += symbol is '-' or '+' ? 1 : 0;
        return symbol == '-';
    }

    /// <summary>The number whose significant digits are the first <paramref name="count"/> of the buffer.</summary>
    private static bool TryCompose(bool negative, Span<char> buffer, int count, long scale, out Value value)
    {
        value = default;
        long zeros = count > 0 ? Math.Max(-scale, 0) : 0;
        scale = Math.Max(scale, 0);
        if ((negative ? 1 : 0) + Math.Max(count + zeros, scale + 1) + Math.Min(scale, 1) > MaxChars)
        {
            return false;
        }

        buffer.Slice(count, (int)zeros).Fill('0');
        ReadOnlySpan<char> digits = buffer[..(count + (int)zeros)];
        ulong size = 0;
        bool narrow = scale <= MaxScale
            && (digits.IsEmpty || ulong.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out size))
            && (negative ? size - 1 : size) <= long.MaxValue;
        value = narrow
            ? Number(negative ? -(long)size : (long)size, (int)scale)
            : new Value(Form.Wide, chars: WideNumber.Compose(negative, digits.ToString(), (int)scale));
        return true;
    }
}
