namespace EdgeNode.Chain;

internal enum AttributeType : byte
{
    HighPriority = 0x01,
    OracleResponse = 0x11,
    NotValidBefore = 0x20,
    Conflicts = 0x21,
    NotaryAssisted = 0x22,
}

internal enum OracleCode : byte
{
    Success = 0x00,
    ProtocolNotSupported = 0x10,
    ConsensusUnreachable = 0x12,
    NotFound = 0x14,
    Timeout = 0x16,
    Forbidden = 0x18,
    ResponseTooLarge = 0x1A,
    InsufficientFunds = 0x1C,
    ContentTypeNotSupported = 0x1F,
    Error = 0xFF,
}

/// <summary>An attribute of a transaction, with its fields as they are on the wire.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Naming", "CA1711", Justification = "It is Neo's name for it.")]
internal sealed record TransactionAttribute(AttributeType Type, byte[] Fields)
{
    public const int MaxOracleResultBytes = 65_535;

    public static TransactionAttribute Read(ref WireReader reader)
    {
        var type = (AttributeType)reader.ReadByte();
        ReadOnlySpan<byte> fields = type switch
        {
            AttributeType.HighPriority => [],
            AttributeType.OracleResponse => ReadOracleResponse(ref reader),
            AttributeType.NotValidBefore => reader.ReadBytes(sizeof(uint)),
            AttributeType.Conflicts => reader.ReadBytes(Hash256.Size),
            AttributeType.NotaryAssisted => reader.ReadBytes(1),
            _ => throw reader.Error($"0x{(byte)type:X2} is not an attribute of a transaction"),
        };
        return new TransactionAttribute(type, fields.ToArray());
    }

    public void Write(WireWriter writer)
    {
        writer.WriteByte((byte)Type);
        writer.WriteBytes(Fields);
    }

    private static ReadOnlySpan<byte> ReadOracleResponse(scoped ref WireReader reader)
    {
        int start = reader.Position;
        reader.ReadUInt64();
        var code = (OracleCode)reader.ReadByte();
        bool hasResult = !reader.ReadVarBytes(MaxOracleResultBytes, "An oracle result's length").IsEmpty;
        return Enum.IsDefined(code) && (code == OracleCode.Success || !hasResult)
            ? reader.Since(start)
            : throw reader.Error("An oracle response has an unknown code, or a result although it failed");
    }
}
