namespace EdgeNode.Chain;

internal enum ConditionType : byte
{
    Boolean = 0x00,
    Not = 0x01,
    And = 0x02,
    Or = 0x03,
    ScriptHash = 0x18,
    Group = 0x19,
    CalledByEntry = 0x20,
    CalledByContract = 0x28,
    CalledByGroup = 0x29,
}

/// <summary>Allows or denies the use of a signer's witness where a condition holds.</summary>
internal sealed record WitnessRule(bool Allow, WitnessCondition Condition)
{
    public static WitnessRule Read(ref WireReader reader) => new(reader.ReadBoolean(), WitnessCondition.Read(ref reader, WitnessCondition.MaxDepth));

    public void Write(WireWriter writer)
    {
        writer.WriteBoolean(Allow);
        Condition.Write(writer);
    }
}

/// <summary>A condition has either an operand (a flag, a script hash or a public key, as on the wire) or other conditions.</summary>
internal sealed record WitnessCondition(ConditionType Type, byte[] Operand, IReadOnlyList<WitnessCondition> Children)
{
    public const int MaxDepth = 3;

    public static WitnessCondition Read(ref WireReader reader, int depthLeft)
    {
        if (depthLeft == 0)
        {
            throw reader.Error($"A witness rule is nested more than {MaxDepth} deep");
        }

        var type = (ConditionType)reader.ReadByte();
        return type switch
        {
            ConditionType.Boolean => new(type, [reader.ReadBoolean() ? (byte)1 : (byte)0], []),
            ConditionType.Not => new(type, [], [Read(ref reader, depthLeft - 1)]),
            ConditionType.And or ConditionType.Or => new(type, [], ReadChildren(ref reader, depthLeft - 1)),
            ConditionType.ScriptHash or ConditionType.CalledByContract => new(type, reader.ReadBytes(Hash160.Size).ToArray(), []),
            ConditionType.Group or ConditionType.CalledByGroup => new(type, PublicKeys.Read(ref reader), []),
            ConditionType.CalledByEntry => new(type, [], []),
            _ => throw reader.Error($"0x{(byte)type:X2} is not a condition of a witness rule"),
        };
    }

    public void Write(WireWriter writer)
    {
        writer.WriteByte((byte)Type);
        writer.WriteBytes(Operand);
        if (Type is ConditionType.And or ConditionType.Or)
        {
            writer.WriteCount(Children.Count);
        }

        foreach (WitnessCondition child in Children)
        {
            child.Write(writer);
        }
    }

    private static WitnessCondition[] ReadChildren(ref WireReader reader, int depthLeft) =>
        reader.ReadList(Signer.MaxItems, (ref from) => Read(ref from, depthLeft)) is { Length: > 0 } children
            ? children
            : throw reader.Error("A witness rule joins no conditions");
}
