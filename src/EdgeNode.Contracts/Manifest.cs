using System.Text.Json;
using System.Text.Json.Nodes;
using EdgeNode.Chain;

namespace EdgeNode.Contracts;

/// <summary>A parameter of a method or an event. The type is one of Neo's names, such as <c>Integer</c>.</summary>
internal sealed record Parameter(string Name, string Type);

/// <summary>A method of a contract. One that is safe can neither write nor raise events.</summary>
internal sealed record ContractMethod(string Name, Parameter[] Parameters, string ReturnType, int Offset, bool IsSafe)
{
    public string Signature => $"{Name}({string.Join(", ", Parameters.Select(parameter => $"{parameter.Name}: {parameter.Type}"))}): {ReturnType}";
}

internal sealed record ContractEvent(string Name, Parameter[] Parameters);

/// <summary>What a contract calls of another.</summary>
internal sealed record Permission(Hash160 Contract, string[] Methods);

/// <summary>The part of a contract's manifest that a caller needs.</summary>
internal sealed record Manifest(string Name, ContractMethod[] Methods)
{
    public const int MaxBytes = 65_535;

    private const int MaxItems = 4096;

    /// <exception cref="FormatException">It is not a manifest.</exception>
    public static Manifest Parse(string json)
    {
        static Parameter ReadParameter(JsonField one) => new(one["name"].Text(), one["type"].Text());
        static ContractMethod ReadMethod(JsonField one) =>
            new(one["name"].Text(), one["parameters"].List(MaxItems, ReadParameter), one["returntype"].Text(), (int)one["offset"].Whole(0, int.MaxValue), one["safe"].Flag());
        try
        {
            using JsonDocument document = JsonDocument.Parse(json);
            var manifest = new JsonField(document.RootElement);
            return new Manifest(manifest["name"].Text(), manifest["abi"]["methods"].List(MaxItems, ReadMethod));
        }
        catch (Exception error) when (error is JsonException or FormatException)
        {
            throw new FormatException($"Not a contract's manifest: {error.Message}", error);
        }
    }

    /// <summary>The whole manifest, without spaces, since each byte is paid for.</summary>
    public string ToJson(ContractEvent[] events, Permission[] permissions, JsonObject extra) => new JsonObject
    {
        ["name"] = Name,
        ["groups"] = new JsonArray(),
        ["features"] = new JsonObject(),
        ["supportedstandards"] = new JsonArray(),
        ["abi"] = new JsonObject
        {
            ["methods"] = ListOf(Methods, method => new JsonObject
            {
                ["name"] = method.Name,
                ["parameters"] = ListOf(method.Parameters),
                ["returntype"] = method.ReturnType,
                ["offset"] = method.Offset,
                ["safe"] = method.IsSafe,
            }),
            ["events"] = ListOf(events, raised => new JsonObject { ["name"] = raised.Name, ["parameters"] = ListOf(raised.Parameters) }),
        },
        ["permissions"] = ListOf(permissions, one => new JsonObject { ["contract"] = one.Contract.ToString(), ["methods"] = ListOf(one.Methods, name => name) }),
        ["trusts"] = new JsonArray(),
        ["extra"] = extra,
    }.ToJsonString();

    private static JsonArray ListOf(Parameter[] parameters) => ListOf(parameters, one => new JsonObject { ["name"] = one.Name, ["type"] = one.Type });

    private static JsonArray ListOf<T>(T[] items, Func<T, JsonNode> write) => new([.. items.Select(write)]);
}
