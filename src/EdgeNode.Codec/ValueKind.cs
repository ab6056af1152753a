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
