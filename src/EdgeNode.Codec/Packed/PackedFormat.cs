using System.Runtime.CompilerServices;

namespace EdgeNode.Codec.Packed;

/// <summary>The numbers of the packed layout, which docs/formats.md specifies under "Telemetry".</summary>
internal static class PackedFormat
{
    public const int GroupRows = 128;

    /// <summary>The integers that share a width. At a width of w bits they take w bytes.</summary>
    public const int BlockLength = 8;

    /// <summary>A column's room in memory. The spare block lets loops run in whole blocks, and spreads columns over the cache.</summary>
    public const int Stride = GroupRows + BlockLength;

    /// <summary>A group's record is this plus its rows.</summary>
    public const int GroupRecord = TelemetryFormat.TickRecord;

    /// <summary>The most texts and wide numbers in a group's table.</summary>
    public const int MaxTexts = 2048;

    // The byte that begins a column.
    public const int HasRepeats = 0x01;
    public const int HasKinds = 0x02;
    public const int HasScales = 0x04;
    public const int HasTails = 0x08;
    public const int PredictorShift = 4;
    public const int HasDivisor = 0x40;
    public const int SequenceFlags = (3 << PredictorShift) | HasDivisor;
    public const int AllMissing = 0x80;

    // The varint that begins a list: the least width times 16, this flag, and the bits of each block's extra width.
    public const int HasPatches = 8;
    public const int LeastWidthShift = 4;
}

/// <summary>What the residuals of a sequence are measured from.</summary>
internal enum Predictor
{
    /// <summary>The integer before: for a signal that wanders.</summary>
    Previous,

    /// <summary>The integer before, plus a constant: for clocks and counters.</summary>
    Step,

    /// <summary>The integer before, plus the step before: for smooth curves.</summary>
    Slope,

    /// <summary>A constant: for noise around a level.</summary>
    Level,
}

/// <summary>Room for a column of a group.</summary>
[InlineArray(PackedFormat.Stride)]
internal struct Column<T>
{
    private T first;
}

/// <summary>What the format carries from one group of a channel to the next.</summary>
internal struct PackedChannel
{
    /// <summary>The last integer of the sequence.</summary>
    public long Head;

    /// <summary>The decimals of the heads.</summary>
    public int Scale;

    /// <summary>The decimals down to which trailing zeros are dropped.</summary>
    public int LeastScale;

    public void SetScales(int scale, int leastScale) => (Head, Scale, LeastScale) = (Powers.Shift(Head, scale - Scale), scale, leastScale);
}
