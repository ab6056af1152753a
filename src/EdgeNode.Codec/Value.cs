namespace EdgeNode.Codec;

/// <summary>What a <see cref="Value"/> holds.</summary>
public enum ValueKind : byte
{
    /// <summary>The row has nothing for this channel.</summary>
    Missing,

    /// <summary>An exact decimal.</summary>
    Number,

    /// <summary>True or false.</summary>
    Boolean,

    /// <summary>A short text.</summary>
    Text,

    /// <summary>The sensor was asked and gave no usable answer.</summary>
    Failed,
}

/// <summary>One channel's value in one row.</summary>
public readonly record struct Value
{
    private Value(ValueKind kind, long mantissa = 0, int scale = 0, string? text = null) => (Kind, Mantissa, Scale, Text) = (kind, mantissa, scale, text);

    /// <summary>No value.</summary>
    public static Value Missing => default;

    /// <summary>A failed read.</summary>
    public static Value Failed => new(ValueKind.Failed);

    /// <summary>What this value holds.</summary>
    public ValueKind Kind { get; }

    /// <summary>A number's digits.</summary>
    public long Mantissa { get; }

    /// <summary>A number's count of decimals.</summary>
    public int Scale { get; }

    /// <summary>A text's content.</summary>
    public string? Text { get; }

    /// <summary>The number <paramref name="mantissa"/> / 10^<paramref name="scale"/>.</summary>
    public static Value Number(long mantissa, int scale = 0) => new(ValueKind.Number, mantissa, scale);

    /// <summary>True or false.</summary>
    public static Value FromBoolean(bool value) => new(ValueKind.Boolean, value ? 1 : 0);

    /// <summary>A short text.</summary>
    public static Value FromText(string text) => new(ValueKind.Text, text: text);
}
