using System.Globalization;
using System.Numerics;
using System.Text.Json;
using EdgeNode.Chain;
using EdgeNode.Chain.Inspection;
using EdgeNode.Chain.Scripts;

namespace EdgeNode.Contracts;

/// <summary>Reads the arguments of a call from text, by the types in the contract's manifest.</summary>
internal static class CallArguments
{
    /// <summary>The script that calls a method.</summary>
    /// <exception cref="FormatException">There is no such method, or an argument is not of its type.</exception>
    public static byte[] Script(Hash160 contract, Manifest manifest, string method, string[] arguments)
    {
        ContractMethod[] named = [.. manifest.Methods.Where(one => one.Name == method)];
        ContractMethod chosen = named.FirstOrDefault(one => one.Parameters.Length == arguments.Length) ?? throw new FormatException(named.Length == 0
            ? $"{manifest.Name} has no method '{method}'. It has: {string.Join(", ", manifest.Methods.Select(one => one.Name).Distinct())}."
            : $"The number of arguments is {arguments.Length}, and the method is {string.Join(" or ", named.Select(one => one.Signature))}.");
        return new ScriptBuilder().Call(contract, method, [.. chosen.Parameters.Select((parameter, place) => Read(parameter, arguments[place]))]).ToArray();
    }

    /// <summary>A contract or an account: by address, by hash, or by a native contract's name. Null when it is none of these.</summary>
    public static Hash160? ReadHash(string text) => Hash160.TryParseAddress(text, out Hash160 account) ? account
        : InspectedItem.DecodeHex(text) is { Length: Hash160.Size } shown ? new Hash160([.. Enumerable.Reverse(shown)])
        : NativeContracts.Find(text);

    private static object? Read(Parameter parameter, string text)
    {
        FormatException Expected(string what) => new($"The argument '{parameter.Name}' must be {what}, and is '{text}'.");
        byte[] Hex(int? bytes) => InspectedItem.DecodeHex(text) is { } given && given.Length == (bytes ?? given.Length)
            ? given
            : throw Expected(bytes is null ? "hex" : $"{bytes} bytes in hex");

        return parameter.Type switch
        {
            "String" => text,
            "Boolean" => bool.TryParse(text, out bool flag) ? flag : throw Expected("true or false"),
            "Integer" => ReadInteger(text) ?? throw Expected("a whole number of up to 256 bits"),
            _ when text == "null" => null,
            "Hash160" => ReadHash(text) ?? throw Expected("an address, or 0x and 40 hex digits"),
            "Hash256" => new Hash256([.. Enumerable.Reverse(Hex(Hash256.Size))]),
            "PublicKey" => Hex(PublicKeys.Size),
            "Signature" => Hex(PublicKeys.SignatureSize),
            "ByteArray" => Hex(null),
            "Array" => ReadJson(text) as object?[] ?? throw Expected("a list in JSON"),
            "Map" => ReadJson(text) as Dictionary<string, object?> ?? throw Expected("an object in JSON"),
            "Any" => ReadJson(text) ?? throw Expected("JSON, with a text in double quotes"),
            _ => throw new FormatException($"The argument '{parameter.Name}' is of the type {parameter.Type}, which cannot be written as text."),
        };
    }

    private static BigInteger? ReadInteger(string text) =>
        BigInteger.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out BigInteger number) && number.GetByteCount() <= ScriptBuilder.MaxIntegerBytes ? number : null;

    private static object? ReadJson(string text)
    {
        try
        {
            using JsonDocument document = JsonDocument.Parse(text, new JsonDocumentOptions { AllowDuplicateProperties = false });
            return ReadJson(document.RootElement);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return null;
        }
    }

    private static object? ReadJson(JsonElement json) => json.ValueKind switch
    {
        JsonValueKind.Array => json.EnumerateArray().Select(ReadJson).ToArray(),
        JsonValueKind.Object => json.EnumerateObject().ToDictionary(property => property.Name, property => ReadJson(property.Value)),
        JsonValueKind.String => json.GetString(),
        JsonValueKind.Number => ReadInteger(json.GetRawText()) ?? throw new FormatException($"NeoVM has only whole numbers of up to 256 bits, and {json} is none."),
        JsonValueKind.Null => null,
        _ => json.GetBoolean(),
    };
}
