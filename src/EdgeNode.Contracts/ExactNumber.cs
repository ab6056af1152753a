using System.Globalization;
using System.Numerics;
using EdgeNode.Codec;

namespace EdgeNode.Contracts;

/// <summary>A number as a contract holds it: the mantissa divided by ten to the power of the scale.</summary>
internal sealed record ExactNumber(BigInteger Mantissa, int Scale)
{
    /// <summary>The most digits, and the most decimals. Two numbers are compared by a product of twice as many, which fits NeoVM's 256 bits.</summary>
    public const int MaxDigits = 38;

    private static readonly BigInteger TooLarge = BigInteger.Pow(10, MaxDigits);

    public bool Fits => Scale <= MaxDigits && BigInteger.Abs(Mantissa) < TooLarge;

    /// <summary>Null for a value that is neither a number nor a boolean, or has too many digits.</summary>
    public static ExactNumber? Of(Value value)
    {
        BigInteger mantissa = value.Mantissa;
        bool isNumber = value.IsWide
            ? BigInteger.TryParse(value.ToString().Replace(".", "", StringComparison.Ordinal), NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out mantissa)
            : value.Kind is ValueKind.Number or ValueKind.Boolean;
        return isNumber && new ExactNumber(mantissa, value.Scale) is { Fits: true } number ? number : null;
    }
}
