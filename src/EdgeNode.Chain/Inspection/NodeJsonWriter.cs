using System.Globalization;
using System.Text.Json.Nodes;

namespace EdgeNode.Chain.Inspection;

/// <summary>Headers, blocks and transactions in the verbose JSON of the C# node.</summary>
internal static class NodeJsonWriter
{
    public static JsonObject Of(Header header) => new()
    {
        ["hash"] = header.Hash.ToString(),
        ["size"] = header.ToArray().Length,
        ["version"] = 0,
        ["previousblockhash"] = header.Previous.ToString(),
        ["merkleroot"] = header.MerkleRoot.ToString(),
        ["time"] = header.TimeMillis,
        ["nonce"] = header.Nonce.ToString("X16", CultureInfo.InvariantCulture),
        ["index"] = header.Index,
        ["primary"] = header.Primary,
        ["nextconsensus"] = header.NextConsensus.ToAddress(),
        ["witnesses"] = List([header.Witness], Of),
    };

    public static JsonObject Of(Block block)
    {
        JsonObject json = Of(block.Header);
        (json["size"], json["tx"]) = (block.ToArray().Length, List(block.Transactions, Of));
        return json;
    }

    public static JsonObject Of(Transaction transaction) => new()
    {
        ["hash"] = transaction.Hash.ToString(),
        ["size"] = transaction.ToArray().Length,
        ["version"] = 0,
        ["nonce"] = transaction.Nonce,
        ["sender"] = transaction.Signers[0].Account.ToAddress(),
        ["sysfee"] = transaction.SystemFee.ToString(CultureInfo.InvariantCulture),
        ["netfee"] = transaction.NetworkFee.ToString(CultureInfo.InvariantCulture),
        ["validuntilblock"] = transaction.ValidUntilBlock,
        ["signers"] = List(transaction.Signers, Of),
        ["attributes"] = List(transaction.Attributes, Of),
        ["script"] = Convert.ToBase64String(transaction.Script),
        ["witnesses"] = List(transaction.Witnesses, Of),
    };

    public static JsonObject Of(Signer signer)
    {
        var json = new JsonObject { ["account"] = signer.Account.ToString(), ["scopes"] = signer.Scopes.ToString() };
        void Add(WitnessScopes scope, string key, JsonArray items)
        {
            if (signer.Scopes.HasFlag(scope))
            {
                json[key] = items;
            }
        }

        Add(WitnessScopes.CustomContracts, "allowedcontracts", List(signer.Contracts, contract => contract.ToString()));
        Add(WitnessScopes.CustomGroups, "allowedgroups", List(signer.Groups, group => Convert.ToHexStringLower(group)));
        Add(WitnessScopes.WitnessRules, "rules", List(signer.Rules, rule => new JsonObject { ["action"] = rule.Allow ? "Allow" : "Deny", ["condition"] = Of(rule.Condition) }));
        return json;
    }

    public static JsonObject Of(TransactionAttribute attribute)
    {
        var fields = new WireReader(attribute.Fields);
        JsonObject json = attribute.Type switch
        {
            AttributeType.OracleResponse => new()
            {
                ["id"] = fields.ReadUInt64(),
                ["code"] = ((OracleCode)fields.ReadByte()).ToString(),
                ["result"] = Convert.ToBase64String(fields.ReadVarBytes(TransactionAttribute.MaxOracleResultBytes)),
            },
            AttributeType.NotValidBefore => new() { ["height"] = fields.ReadUInt32() },
            AttributeType.Conflicts => new() { ["hash"] = fields.ReadHash256().ToString() },
            AttributeType.NotaryAssisted => new() { ["nkeys"] = fields.ReadByte() },
            _ => [],
        };
        json.Insert(0, "type", attribute.Type.ToString());
        return json;
    }

    private static JsonObject Of(WitnessCondition condition)
    {
        JsonObject json = condition.Type switch
        {
            ConditionType.Boolean => new() { ["expression"] = condition.Operand[0] == 1 },
            ConditionType.Not => new() { ["expression"] = Of(condition.Children[0]) },
            ConditionType.And or ConditionType.Or => new() { ["expressions"] = List(condition.Children, Of) },
            ConditionType.ScriptHash or ConditionType.CalledByContract => new() { ["hash"] = new Hash160(condition.Operand).ToString() },
            ConditionType.Group or ConditionType.CalledByGroup => new() { ["group"] = Convert.ToHexStringLower(condition.Operand) },
            _ => [],
        };
        json.Insert(0, "type", condition.Type.ToString());
        return json;
    }

    private static JsonObject Of(Witness witness) =>
        new() { ["invocation"] = Convert.ToBase64String(witness.Invocation), ["verification"] = Convert.ToBase64String(witness.Verification) };

    private static JsonArray List<T>(IEnumerable<T> items, Func<T, JsonNode?> write) => new([.. items.Select(write)]);
}
