using System.Globalization;
using System.Numerics;
using EdgeNode.Codec;

namespace EdgeNode.Rules;

/// <summary>Values as the numbers that rules judge.</summary>
internal static class NumberValues
{
    /// <summary>False is 0 and true is 1. Any other value stays as it is.</summary>
    public static Value BooleanAsNumber(Value value) => value.Kind == ValueKind.Boolean ? Value.Number(value.Mantissa) : value;

    /// <summary>Of two equal numbers, the one that is held stays.</summary>
    public static Value Lesser(Value? held, Value next) => held is { } number && Value.CompareNumbers(number, next) <= 0 ? number : next;

    /// <inheritdoc cref="Lesser"/>
    public static Value Greater(Value? held, Value next) => held is { } number && Value.CompareNumbers(number, next) >= 0 ? number : next;

    /// <summary>A number's digits without the decimal point, also when they do not fit 64 bits.</summary>
    public static BigInteger WholeMantissa(Value number) =>
        number.IsWide ? BigInteger.Parse(number.ToString().Replace(".", "", StringComparison.Ordinal), CultureInfo.InvariantCulture) : number.Mantissa;
}
