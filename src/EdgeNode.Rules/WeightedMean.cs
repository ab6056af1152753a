using System.Globalization;
using System.Numerics;
using EdgeNode.Codec;

namespace EdgeNode.Rules;

/// <summary>The mean of one period. A plain mean is exact. A mean kinetic temperature counts to four decimals.</summary>
internal sealed class WeightedMean(Rule rule)
{
    private const int Decimals = 4;

    /// <summary>ΔH/R of USP 1160: 83.144 kJ/mol over 8.3144 J/(mol·K).</summary>
    private const double ActivationKelvin = 10_000;

    private readonly (double Offset, double Factor)? kelvin = rule.Statistic == Statistic.MeanKineticTemperature ? Units.ToKelvin(rule.Unit) : null;

    /// <summary>The sum of value times weight, in units of 10^-<see cref="scale"/>.</summary>
    private BigInteger sum;
    private int scale;
    private double arrheniusSum;

    public long Weight { get; private set; }

    /// <summary>To four decimals, halves away from zero.</summary>
    public Value Rounded
    {
        get
        {
            if (kelvin is var (offset, factor))
            {
                double temperature = (ActivationKelvin / -Math.Log(arrheniusSum / Weight) / factor) - offset;
                return Value.Number((long)Math.Round(Math.Clamp(temperature, -1e9, 1e9) * 1e4, MidpointRounding.AwayFromZero), Decimals);
            }

            BigInteger divisor = Weight * BigInteger.Pow(10, scale);
            BigInteger digits = ((2 * BigInteger.Abs(sum) * BigInteger.Pow(10, Decimals)) + divisor) / (2 * divisor);
            string text = digits.ToString(CultureInfo.InvariantCulture).PadLeft(Decimals + 1, '0');
            return Value.ParseNumber((sum.Sign < 0 && !digits.IsZero ? "-" : "") + text.Insert(text.Length - Decimals, "."));
        }
    }

    public void Add(Value number, long weight)
    {
        Weight += weight;
        if (kelvin is var (offset, factor))
        {
            // Nothing is below absolute zero, and a sensor that says so must not make the sum infinite.
            arrheniusSum += weight * Math.Exp(-ActivationKelvin / Math.Clamp((number.ToDouble() + offset) * factor, 1, 1e6));
            return;
        }

        if (number.Scale > scale)
        {
            sum *= BigInteger.Pow(10, number.Scale - scale);
            scale = number.Scale;
        }

        sum += NumberValues.WholeMantissa(number) * weight * BigInteger.Pow(10, scale - number.Scale);
    }

    public int CompareTo(Value bound) => kelvin is null
        ? (sum * BigInteger.Pow(10, bound.Scale)).CompareTo(NumberValues.WholeMantissa(bound) * Weight * BigInteger.Pow(10, scale))
        : Value.CompareNumbers(Rounded, bound);
}
