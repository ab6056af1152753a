namespace EdgeNode.Codec;

/// <summary>How a telemetry stream arranges its rows. The numbers are stored.</summary>
public enum Layout
{
    /// <summary>Row by row. The fastest to write, and flushing after every row costs no space.</summary>
    Rows = 0,

    /// <summary>A group of rows at a time, column by column. The smallest.</summary>
    Packed = 1,
}
