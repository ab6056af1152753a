namespace EdgeNode.Rules;

/// <summary>
/// The time that each value stands for: the step to the next, unless that step is a gap. Then, and for the last value, it is
/// the usual step, which is the median of the last five.
/// </summary>
internal sealed class ValueWeights(long maxGapNanos)
{
    private const int StepsKept = 5;

    private readonly List<long> steps = [];

    /// <param name="stepNanos">The time to the next value, or null after the last.</param>
    public long Next(long? stepNanos)
    {
        if (stepNanos is { } step)
        {
            if (steps.Count == StepsKept)
            {
                steps.RemoveAt(0);
            }

            steps.Add(step);
        }

        Span<long> sorted = [.. steps];
        sorted.Sort();
        long usual = sorted.IsEmpty ? 0 : sorted[(sorted.Length - 1) / 2];
        return stepNanos is { } whole && (whole <= maxGapNanos || (Int128)whole * 2 <= (Int128)usual * 3) ? whole : usual;
    }
}
