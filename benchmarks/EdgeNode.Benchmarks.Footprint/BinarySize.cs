namespace EdgeNode.Benchmarks.Footprint;

/// <summary>The size of the arm64 binary, which is published for this.</summary>
internal static class BinarySize
{
    public static Task MeasureAsync(Report report)
    {
        report.Figure("binaryMegabytes", new FileInfo(Published.For("linux-arm64")).Length / 1e6, "at most 23");
        return Task.CompletedTask;
    }
}
