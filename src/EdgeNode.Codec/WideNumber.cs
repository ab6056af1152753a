using System.Globalization;
using System.Numerics;

namespace EdgeNode.Codec;

/// <summary>Arithmetic on numbers of any size in plain decimal notation. Rare, so it is simple rather than fast.</summary>
internal static class WideNumber
{
    public static int Scale(string plain) => plain.Contains('.') ? plain.Length - 1 - plain.IndexOf('.') : 0;

    public static string Compose(bool negative, string digits, int scale)
    {
        digits = digits.PadLeft(scale + 1, '0');
        return (negative ? "-" : "") + (scale == 0 ? digits : digits.Insert(digits.Length - scale, "."));
    }

    public static int Compare(string left, string right) =>
        (Digits(left) * BigInteger.Pow(10, Scale(right))).CompareTo(Digits(right) * BigInteger.Pow(10, Scale(left)));

    public static string Round(string plain, int decimals)
    {
        BigInteger digits = Digits(plain);
        var unit = BigInteger.Pow(10, Scale(plain) - decimals);
        BigInteger size = (BigInteger.Abs(digits) + (unit / 2)) / unit;
        return Compose(digits.Sign < 0 && !size.IsZero, size.ToString(CultureInfo.InvariantCulture), decimals);
    }

    private static BigInteger Digits(string plain) => BigInteger.Parse(plain.Replace(".", "", StringComparison.Ordinal), CultureInfo.InvariantCulture);
}
