using EdgeNode.Codec;
using EdgeNode.Rules;

namespace EdgeNode.Pipeline.Reports;

/// <summary>One channel's values on one local day.</summary>
/// <param name="period">Its end is the first moment of the next day.</param>
internal sealed class Day(Stretch period)
{
    private const int MaxMeanDecimals = 3;

    private double sum;

    public Stretch Period => period;

    public long Readings { get; private set; }

    public Value? Least { get; private set; }

    public Value? Greatest { get; private set; }

    public long NanosOutside { get; set; }

    public long NanosInGaps { get; set; }

    public void Add(Value number, double approximate)
    {
        Least = NumberValues.Lesser(Least, number);
        Greatest = NumberValues.Greater(Greatest, number);
        sum += approximate;
        Readings++;
    }

    public Figures ToFigures(TimeZoneInfo zone) => new()
    {
        ["date"] = Notation.Clock(period.StartNanos, zone)[..10],
        ["least"] = Least?.ToString() ?? "",
        ["greatest"] = Greatest?.ToString() ?? "",
        ["mean"] = Readings > 0 ? Mean() : "",
        ["outside"] = Notation.AnyLength(NanosOutside),
        ["readings"] = Notation.Count(Readings),
        ["gaps"] = Notation.AnyLength(NanosInGaps),
    };

    private static int DecimalsOf(Value? number) => number?.ToString().Split('.') is [_, var decimals] ? decimals.Length : 0;

    /// <summary>With one decimal more than the readings have.</summary>
    private string Mean()
    {
        int decimals = Math.Min(MaxMeanDecimals, Math.Max(DecimalsOf(Least), DecimalsOf(Greatest)) + 1);
        int scale = decimals switch { 1 => 10, 2 => 100, _ => 1000 };
        return Notation.Scaled(Math.Floor((sum / Readings * scale) + 0.5), decimals);
    }
}
