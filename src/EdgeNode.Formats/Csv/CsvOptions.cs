namespace EdgeNode.Formats.Csv;

/// <summary>What the user says about a file. Whatever is left out is worked out from the file, or refused as ambiguous.</summary>
internal sealed record CsvOptions
{
    public string? Encoding { get; init; }

    /// <summary>The name of a workbook's sheet.</summary>
    public string? Sheet { get; init; }

    public char? Delimiter { get; init; }

    public char? DecimalMark { get; init; }

    /// <summary>A heading or a number from 1, or several joined by commas where the time is split.</summary>
    public string? TimeColumn { get; init; }

    public string? TimeZone { get; init; }

    public DateOrder? DateOrder { get; init; }

    public CountUnit? TimeUnit { get; init; }

    /// <summary>The time from which the file's times count.</summary>
    public string? Start { get; init; }

    public RepeatedHour? RepeatedHour { get; init; }

    /// <summary>The columns that say whose reading a row is, named as for <see cref="TimeColumn"/>, or "none".</summary>
    public string? EntityColumn { get; init; }

    public IReadOnlyList<string> Missing { get; init; } = [];

    /// <summary>Reads -9999 and its like as numbers.</summary>
    public bool KeepSentinels { get; init; }

    /// <summary>Takes it that a short row lacks its last cells.</summary>
    public bool ShortRows { get; init; }

    /// <summary>The decimals to round to, by channel. The empty name stands for every channel.</summary>
    public IReadOnlyDictionary<string, int> Precision { get; init; } = new Dictionary<string, int>();
}

internal enum DateOrder
{
    Dmy,
    Mdy,
    Ymd,
}

/// <summary>What a time that is a plain number counts.</summary>
internal enum CountUnit
{
    Ns,
    Us,
    Ms,
    S,
    Min,
    H,
    D,

    /// <summary>A spreadsheet's days since 30 December 1899.</summary>
    Serial,
}

/// <summary>One of the two passes through the hour that is repeated when clocks go back.</summary>
internal enum RepeatedHour
{
    First,
    Second,
}
