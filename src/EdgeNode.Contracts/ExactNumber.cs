using System.Numerics;
using EdgeNode.Codec;
using EdgeNode.Rules;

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
        if (value.Kind is not (ValueKind.Number or ValueKind.Boolean))
        {
            return null;
        }

        var number = new ExactNumber(NumberValues.WholeMantissa(value), value.Scale);
        return number.Fits ? number : null;
    }
}
