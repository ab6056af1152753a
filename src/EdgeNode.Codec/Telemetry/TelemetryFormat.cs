namespace EdgeNode.Codec;

/// <summary>The numbers of the format that docs/formats.md specifies under "Telemetry".</summary>
internal static class TelemetryFormat
{
    public const byte Version = 1;

    /// <summary>The tag, the version, and a byte with layout and time unit.</summary>
    public const int HeaderBytes = 6;

    // The varint that begins a record.
    public const byte EndRecord = 0;
    public const byte ChannelRecord = 1;
    public const byte TickRecord = 2;
    public const byte FarRowRecord = 3;
    public const byte FirstRowRecord = 4;

    // The varint that begins a cell of the row layout. Those below are the forms up to Form.Wide.
    public const byte SameCharsCell = 6;
    public const byte NewScaleCell = 7;
    public const byte FinerCell = 8;
    public const byte CoarserCell = 9;
    public const byte FirstDeltaCell = 10;

    /// <summary>A far row begins with its mark and the change in its step.</summary>
    public const int MaxRecordVarints = 2;

    /// <summary>The longest cell without a text is its mark, a scale and a step.</summary>
    public const int MaxCellVarints = 3;

    public static ReadOnlySpan<byte> Tag => "ENTL"u8;
}
