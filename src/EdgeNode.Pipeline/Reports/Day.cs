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

    public Value Least { get; private set; }

    public Value Greatest { get; private set; }

    public long NanosOutside { get; set; }

    public long NanosInGaps { get; set; }

    /// <summary>How much of a stretch lies in this day.</summary>
    public long Share(Stretch stretch) => Math.Max(0, new Stretch(Math.Max(stretch.StartNanos, period.StartNanos), Math.Min(stretch.EndNanos, period.EndNanos)).Nanos);

    public void Add(Value number, double approximate)
    {
        Least = Readings == 0 || Value.CompareNumbers(number, Least) < 0 ? number : Least;
        Greatest = Readings == 0 || Value.CompareNumbers(number, Greatest) > 0 ? number : Greatest;
        sum += approximate;
        Readings++;
    }

    public Figures ToFigures(TimeZoneInfo zone) => new()
    {
        ["date"] = Notation.Clock(period.StartNanos, zone)[..10],
        ["least"] = Readings > 0 ? Least.ToString() : "",
        ["greatest"] = Readings > 0 ? Greatest.ToString() : "",
        ["mean"] = Readings > 0 ? Mean() : "",
        ["outside"] = Notation.AnyLength(NanosOutside),
        ["readings"] = Notation.Count(Readings),
        ["gaps"] = Notation.AnyLength(NanosInGaps),
    };

    private static int DecimalsOf(Value number) => number.ToString().Split('.') is [_, var decimals] ? decimals.Length : 0;

    /// <summary>With one decimal more than the readings have.</summary>
    private string Mean()
    {
        int decimals = Math.Min(MaxMeanDecimals, Math.Max(DecimalsOf(Least), DecimalsOf(Greatest)) + 1);
        int scale = decimals switch { 1 => 10, 2 => 100, _ => 1000 };
        return Notation.Scaled(Math.Floor((sum / Readings * scale) + 0.5), decimals);
    }
}
