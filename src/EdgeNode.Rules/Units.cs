using System.Globalization;
using EdgeNode.Codec;

namespace EdgeNode.Rules;

/// <summary>Holds a rule's unit to its channel's.</summary>
internal static class Units
{
    private const string Celsius = "°C";
    private const string Fahrenheit = "°F";
    private const string Kelvin = "K";

    public static bool AreSame(string one, string other) => Spelling(one) == Spelling(other);

    public static Rule Apply(Rule rule, Channel channel)
    {
        string unit = Spelling(channel.Unit);
        string has = unit.Length == 0 ? "has no unit" : $"is in {channel.Unit}";
        if (rule.Statistic == Statistic.MeanKineticTemperature && unit is not (Celsius or Fahrenheit or Kelvin))
        {
            throw new RuleException($"'{rule}' needs a channel in °C, °F or K, and '{channel.Name}' {has}.");
        }

        if (rule.Unit.Length == 0 || Spelling(rule.Unit) == unit)
        {
            return rule with { Unit = channel.Unit };
        }

        return rule.Converts && unit is Fahrenheit or Kelvin
            ? rule with { Unit = channel.Unit, Lowest = FromCelsius(rule.Lowest, unit), Highest = FromCelsius(rule.Highest, unit) }
            : throw new RuleException($"'{rule}' is in {rule.Unit}, and the channel '{channel.Name}' {has}.");
    }

    /// <summary>How a temperature in a unit becomes kelvin: it is multiplied by the factor after the offset is added.</summary>
    public static (double Offset, double Factor) ToKelvin(string unit) => Spelling(unit) switch
    {
        Celsius => (273.15, 1),
        Fahrenheit => (459.67, 5.0 / 9),
        Kelvin => (0, 1),
        _ => throw new RuleException("A mean kinetic temperature needs a unit: °C, °F or K."),
    };

    private static Value? FromCelsius(Value? bound, string unit)
    {
        if (bound is null)
        {
            return null;
        }

        decimal celsius = decimal.Parse(bound.Value.ToString(), CultureInfo.InvariantCulture);
        return Value.FromDecimal(unit == Kelvin ? celsius + 273.15m : (celsius * 1.8m) + 32);
    }

    /// <summary>One spelling for the ways in which people and loggers write a unit.</summary>
    private static string Spelling(string unit) => unit.Replace(" ", "", StringComparison.Ordinal).Replace('º', '°') switch
    {
        "C" or "℃" or "degC" or "Cel" => Celsius,
        "F" or "℉" or "degF" => Fahrenheit,
        var other => other.Replace('µ', 'u').Replace('μ', 'u').Replace('³', '3').Replace('²', '2'),
    };
}
