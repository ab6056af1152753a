namespace EdgeNode.Benchmarks;

public static class Statistics
{
    /// <summary>The mean that suits ratios.</summary>
    public static double GeometricMean(this IEnumerable<double> values) => Math.Exp(values.Average(Math.Log));

    public static double Median(this IEnumerable<double> values)
    {
        double[] sorted = [.. values.Order()];
        return (sorted[(sorted.Length - 1) / 2] + sorted[sorted.Length / 2]) / 2;
    }
}
