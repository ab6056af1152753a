using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace EdgeNode.Codec;

/// <summary>
/// One channel's value in one row. A number is an exact decimal that keeps its count of decimals, so <c>1.50</c> does not
/// equal <c>1.5</c>; <see cref="CompareNumbers"/> compares by size.
/// </summary>
[StructLayout(LayoutKind.Explicit, Size = 24)]
public readonly partial record struct Value : ISpanFormattable
{
    /// <summary>The longest text, in bytes of UTF-8.</summary>
    public const int MaxTextBytes = 512;

    /// <summary>The most characters that any value takes when written out. Every finite <see cref="double"/> fits.</summary>
    public const int MaxChars = 512;

    /// <summary>The most decimals of a number that is not <see cref="IsWide"/>.</summary>
    public const int MaxScale = 63;

    [FieldOffset(0)]
    private readonly string? chars;

    // These two stand side by side, so that SetStepped moves them as one vector.
    [FieldOffset(8)]
    private readonly long mantissa;

    [FieldOffset(16)]
    private readonly int form;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Value(int form, long mantissa = 0, string? chars = null) => (this.form, this.mantissa, this.chars) = (form, mantissa, chars);

    /// <summary>No value.</summary>
    public static Value Missing => default;

    /// <summary>A failed read.</summary>
    public static Value Failed => new(Form.Failed);

    /// <summary>What this value holds.</summary>
    public ValueKind Kind => form switch
    {
        >= Form.Wide => ValueKind.Number,
        Form.Missing => ValueKind.Missing,
        Form.Failed => ValueKind.Failed,
        Form.Text => ValueKind.Text,
        _ => ValueKind.Boolean,
    };

    /// <summary>
    /// Whether this is one of the rare numbers that <see cref="Mantissa"/> cannot hold: its digits do not fit 64 bits, it has more than
    /// <see cref="MaxScale"/> decimals, or it is a zero with a minus sign. It is exact all the same; <see cref="ToString()"/> gives it.
    /// </summary>
    public bool IsWide => form == Form.Wide;

    /// <summary>A number's digits, unless it <see cref="IsWide"/>. 1 for true, and 0 for everything else.</summary>
    public long Mantissa => mantissa;

    /// <summary>A number's count of decimals.</summary>
    public int Scale => form >= Form.Number ? form - Form.Number : IsWide ? WideNumber.Scale(chars!) : 0;

    /// <summary>A text's content, or null for any other kind.</summary>
    public string? Text => form == Form.Text ? chars : null;

    /// <summary>Whether this is the boolean true.</summary>
    public bool AsBoolean => form == Form.True;

    internal int FormCode => form;

    /// <summary>A text's content or a wide number's plain notation.</summary>
    internal string? Chars => chars;

    /// <summary>0 unless there are <see cref="Chars"/>, so that a row is tested for them without a branch for each value.</summary>
    internal nint CharsAddress => Unsafe.As<string?, nint>(ref Unsafe.AsRef(in chars));

    /// <summary>The number <paramref name="mantissa"/> / 10^<paramref name="scale"/>.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The scale is not between 0 and <see cref="MaxScale"/>.</exception>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Value Number(long mantissa, int scale = 0)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)scale, (uint)MaxScale, nameof(scale));
        return new Value(Form.Number + scale, mantissa);
    }

    /// <summary>The number with the digits and decimals of <paramref name="value"/>.</summary>
    public static Value FromDecimal(decimal value)
    {
        Span<int> bits = stackalloc int[4];
        decimal.GetBits(value, bits);
        if (bits[2] != 0 || bits[1] < 0)
        {
            return ParseNumber(value.ToString(CultureInfo.InvariantCulture));
        }

        long digits = ((long)bits[1] << 32) | (uint)bits[0];
        return Number(bits[3] < 0 ? -digits : digits, value.Scale);
    }

    /// <summary>True or false.</summary>
    public static Value FromBoolean(bool value) => value ? new Value(Form.True, 1) : new Value(Form.False);

    /// <summary>A short text.</summary>
    /// <exception cref="ArgumentException">The text is longer than <see cref="MaxTextBytes"/> or holds half a surrogate pair.</exception>
    public static Value FromText(string text) => TryFromText(text, out Value value)
        ? value
        : throw new ArgumentException($"A text must be valid Unicode of at most {MaxTextBytes} bytes in UTF-8.", nameof(text));

    /// <summary>A short text, unless it is longer than <see cref="MaxTextBytes"/> or holds half a surrogate pair.</summary>
    public static bool TryFromText([NotNullWhen(true)] string? text, out Value value)
    {
        bool fits = Utf8Text.Fits(text, MaxTextBytes);
        value = fits ? new Value(Form.Text, chars: text) : default;
        return fits;
    }

    /// <summary>Compares two numbers exactly by size, so that <c>1.50</c> and <c>1.5</c> give 0.</summary>
    /// <exception cref="ArgumentException">One of them is not a number.</exception>
    public static int CompareNumbers(in Value left, in Value right)
    {
        if (left.form < Form.Wide || right.form < Form.Wide)
        {
            throw new ArgumentException($"Only numbers compare by size, not {left.Kind} and {right.Kind}.");
        }

        int shift = left.form - right.form;
        if (left.IsWide || right.IsWide || Math.Abs(shift) > Powers.MaxExponent)
        {
            return WideNumber.Compare(left.ToString(), right.ToString());
        }

        return shift == 0 ? left.mantissa.CompareTo(right.mantissa)
            : ((Int128)left.mantissa * Powers.Ten[Math.Max(-shift, 0)]).CompareTo((Int128)right.mantissa * Powers.Ten[Math.Max(shift, 0)]);
    }

    /// <summary>A number with at most <paramref name="decimals"/> decimals, halves away from zero. Any other value is returned as it is.</summary>
    public Value Round(int decimals)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(decimals);
        int dropped = Scale - decimals;
        if (dropped <= 0)
        {
            return this;
        }

        if (IsWide || dropped > Powers.MaxExponent)
        {
            return ParseNumber(WideNumber.Round(ToString(), decimals));
        }

        (long kept, long rest) = Math.DivRem(mantissa, Powers.Ten[dropped]);
        return Number(Math.Abs(rest) * 2 >= Powers.Ten[dropped] ? kept + Math.Sign(rest) : kept, decimals);
    }

    /// <summary>The nearest <see cref="double"/>, for display only: 1 or 0 for a boolean, and NaN for what is neither that nor a number.</summary>
    public double ToDouble()
    {
        const long ExactInDouble = 1L << 53;
        if (form < Form.Wide)
        {
            return Kind == ValueKind.Boolean ? mantissa : double.NaN;
        }

        return !IsWide && Scale <= Powers.MaxExponent && mantissa is > -ExactInDouble and < ExactInDouble
            ? mantissa / (double)Powers.Ten[Scale]
            : double.Parse(ToString(), CultureInfo.InvariantCulture);
    }

    /// <summary>Overwrites a value with a number, without the garbage collector's write barrier.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static void SetNumber(ref Value value, int form, long mantissa)
    {
        SetDigits(ref value, form, mantissa);
        Unsafe.AsRef(in value.chars) = null;
    }

    /// <summary>As <see cref="SetNumber"/>, for a value that has no <see cref="Chars"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static void SetDigits(ref Value value, int form, long mantissa)
    {
        Unsafe.AsRef(in value.mantissa) = mantissa;
        Unsafe.AsRef(in value.form) = form;
    }

    /// <summary>As <see cref="SetDigits"/>, with the form of another value, and its mantissa plus the first lane. The second lane must be 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static void SetStepped(ref Value value, in Value before, Vector128<long> step) =>
        (Vector128.LoadUnsafe(in before.mantissa) + step).StoreUnsafe(ref Unsafe.AsRef(in value.mantissa));
}
