using System.Globalization;

namespace EdgeNode.Chain.Inspection;

/// <summary>Turns the verbose JSON of the C# node or NeoGo back into wire bytes, which are then parsed as strictly as any.</summary>
internal static class NodeJsonReader
{
    public static byte[] Header(JsonField json) => WireWriter.ToArray(writer =>
    {
        writer.WriteUInt32(UInt32(json["version"]));
        writer.WriteHash256(json["previousblockhash"].Hash256());
        writer.WriteHash256(json["merkleroot"].Hash256());
        writer.WriteUInt64((ulong)json["time"].Whole(0, long.MaxValue));
        writer.WriteUInt64(json["nonce"].Parsed(text => ulong.Parse(text, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture), "16 hex digits"));
        writer.WriteUInt32(UInt32(json["index"]));
        writer.WriteByte(Byte(json["primary"]));
        writer.WriteHash160(json["nextconsensus"].Parsed(Hash160.ParseAddress, "an address"));
        List(json["witnesses"], writer, Witness);
    });

    public static byte[] Block(JsonField json) =>
        [.. Header(json), .. WireWriter.ToArray(writer => List(json["tx"], writer, (transaction, to) => to.WriteBytes(Transaction(transaction))))];

    public static byte[] Transaction(JsonField json) => WireWriter.ToArray(writer =>
    {
        writer.WriteByte(Byte(json["version"]));
        writer.WriteUInt32(UInt32(json["nonce"]));
        writer.WriteInt64(json["sysfee"].Whole(0, long.MaxValue));
        writer.WriteInt64(json["netfee"].Whole(0, long.MaxValue));
        writer.WriteUInt32(UInt32(json["validuntilblock"]));
        List(json["signers"], writer, Signer);
        List(json.Optional("attributes"), writer, Attribute);
        writer.WriteVarBytes(json["script"].Base64());
        List(json["witnesses"], writer, Witness);
    });

    private static uint UInt32(JsonField field) => (uint)field.Whole(0, uint.MaxValue);

    private static byte Byte(JsonField field) => (byte)field.Whole(0, byte.MaxValue);

    private static T Named<T>(JsonField field)
        where T : struct, Enum => field.Parsed(text => Enum.Parse<T>(text), $"one of {string.Join(", ", Enum.GetNames<T>())}");

    private static void List(JsonField? list, WireWriter writer, Action<JsonField, WireWriter> write) =>
        writer.WriteList(list?.List(Chain.Block.MaxTransactions, item => item) ?? [], write);

    private static void ScriptHash(JsonField field, WireWriter writer) => writer.WriteHash160(field.Parsed(Hash160.Parse, "0x and 40 hex digits"));

    private static void Key(JsonField field, WireWriter writer) => writer.WriteBytes(
        field.Parsed(text => Convert.FromHexString(text) is { Length: PublicKeys.Size } key ? key : throw new FormatException(), "a compressed public key in hex"));

    private static void Witness(JsonField json, WireWriter writer) => new Witness(json["invocation"].Base64(), json["verification"].Base64()).Write(writer);

    private static void Signer(JsonField json, WireWriter writer)
    {
        var scopes = Named<WitnessScopes>(json["scopes"]);
        ScriptHash(json["account"], writer);
        writer.WriteByte((byte)scopes);
        foreach ((WitnessScopes scope, string key, Action<JsonField, WireWriter> write) in (ReadOnlySpan<(WitnessScopes, string, Action<JsonField, WireWriter>)>)
            [(WitnessScopes.CustomContracts, "allowedcontracts", ScriptHash), (WitnessScopes.CustomGroups, "allowedgroups", Key), (WitnessScopes.WitnessRules, "rules", Rule)])
        {
            if (scopes.HasFlag(scope))
            {
                List(json.Optional(key), writer, write);
            }
        }
    }

    private static void Rule(JsonField json, WireWriter writer)
    {
        writer.WriteBoolean(json["action"].Text() switch { "Allow" => true, "Deny" => false, _ => throw json["action"].Error("must be Allow or Deny") });
        Condition(json["condition"], writer);
    }

    private static void Condition(JsonField json, WireWriter writer)
    {
        var type = Named<ConditionType>(json["type"]);
        writer.WriteByte((byte)type);
        switch (type)
        {
            case ConditionType.Boolean:
                writer.WriteBoolean(json["expression"].Flag());
                break;
            case ConditionType.Not:
                Condition(json["expression"], writer);
                break;
            case ConditionType.And or ConditionType.Or:
                List(json["expressions"], writer, Condition);
                break;
            case ConditionType.ScriptHash or ConditionType.CalledByContract:
                ScriptHash(json["hash"], writer);
                break;
            case ConditionType.Group or ConditionType.CalledByGroup:
                Key(json["group"], writer);
                break;
        }
    }

    private static void Attribute(JsonField json, WireWriter writer)
    {
        var type = Named<AttributeType>(json["type"]);
        writer.WriteByte((byte)type);
        switch (type)
        {
            case AttributeType.OracleResponse:
                writer.WriteUInt64((ulong)json["id"].Number(0, ulong.MaxValue));
                writer.WriteByte((byte)Named<OracleCode>(json["code"]));
                writer.WriteVarBytes(json.Optional("result")?.Base64() ?? []);
                break;
            case AttributeType.NotValidBefore:
                writer.WriteUInt32(UInt32(json["height"]));
                break;
            case AttributeType.Conflicts:
                writer.WriteHash256(json["hash"].Hash256());
                break;
            case AttributeType.NotaryAssisted:
                writer.WriteByte(Byte(json["nkeys"]));
                break;
        }
    }
}
