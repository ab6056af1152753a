namespace EdgeNode.Formats.Csv;

/// <summary>The bounds that keep the reading of any file within constant memory.</summary>
internal static class CsvLimits
{
    public const int MaxLineBytes = 1 << 20;
    public const int MaxCellBytes = 4096;
    public const int MaxColumns = 4096;

    /// <summary>The rows in which the header must stand, and from which the columns' roles are told.</summary>
    public const int SampleRows = 1000;
    public const int SampleCells = 50_000;
    public const int SampleBytes = 4 << 20;
}
