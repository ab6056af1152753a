namespace EdgeNode.Codec;

/// <summary>How an attempt to decode ended.</summary>
public enum DecodeStatus
{
    /// <summary>The value was read.</summary>
    Done,

    /// <summary>The input ends inside the value. Try again with more bytes.</summary>
    NeedMoreData,

    /// <summary>The value does not fit its type, or a length is above the caller's limit.</summary>
    Overflow,

    /// <summary>
    /// The value has a shorter encoding. It and its length are returned all the same, for formats that allow padding.
    /// </summary>
    Overlong,

    /// <summary>A checksum does not match, or a string is not UTF-8.</summary>
    Corrupt,
}
