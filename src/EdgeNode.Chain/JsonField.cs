using System.Globalization;
using System.Text.Json;

namespace EdgeNode.Chain;

/// <summary>A place in JSON that someone else wrote. Whatever is missing or of the wrong kind is a <see cref="FormatException"/> that names it.</summary>
internal readonly struct JsonField(JsonElement element, string path = "")
{
    public JsonValueKind Kind => element.ValueKind;

    public string Json => element.GetRawText();

    public JsonField this[string key] => Optional(key) ?? throw new FormatException($"'{Below(key)}' is missing.");

    /// <summary>Null when the key is absent or holds null.</summary>
    public JsonField? Optional(string key) =>
        Expect(JsonValueKind.Object, "an object").TryGetProperty(key, out JsonElement value) && value.ValueKind != JsonValueKind.Null
            ? new JsonField(value, Below(key))
            : null;

    public string Text() => Parsed(text => text, "text");

    public bool Flag() => Kind is JsonValueKind.True or JsonValueKind.False ? element.GetBoolean() : Parsed(bool.Parse, "true or false");

    /// <summary>Nodes write some numbers in quotes, so both forms are read.</summary>
    public decimal Number(decimal min, decimal max) =>
        decimal.TryParse(Kind == JsonValueKind.String ? Text() : element.GetRawText(), NumberStyles.Float, CultureInfo.InvariantCulture, out decimal number)
        && number >= min && number <= max
            ? number
            : throw Error(string.Create(CultureInfo.InvariantCulture, $"must be a number from {min} to {max}"));

    public long Whole(long min, long max) => Number(min, max) is var number && decimal.IsInteger(number) ? (long)number : throw Error("must be a whole number");

    public byte[] Base64() => Parsed(Convert.FromBase64String, "Base64");

    public Hash256 Hash256() => Parsed(Chain.Hash256.Parse, "0x and 64 hex digits");

    public T Parsed<T>(Func<string, T> parse, string expected)
    {
        try
        {
            return parse(Expect(JsonValueKind.String, expected).GetString()!);
        }
        catch (Exception error) when (error is FormatException or InvalidOperationException or OverflowException or ArgumentException)
        {
            throw Error($"must be {expected}");
        }
    }

    public T[] List<T>(int max, Func<JsonField, T> read)
    {
        string at = path;
        return Expect(JsonValueKind.Array, "a list").GetArrayLength() <= max
            ? [.. element.EnumerateArray().Select((item, index) => read(new JsonField(item, $"{at}[{index}]")))]
            : throw Error($"has more than {max} items");
    }

    public void RefuseOtherKeys(string[] keys)
    {
        foreach (JsonProperty property in element.EnumerateObject().Where(property => !keys.Contains(property.Name)))
        {
            throw new FormatException($"'{JsonEncodedText.Encode(Below(property.Name))}' is not one of its keys: {string.Join(", ", keys)}.");
        }
    }

    public FormatException Error(string problem) => new($"{(path.Length > 0 ? $"'{path}'" : "the JSON")} {problem}.");

    private string Below(string key) => path.Length > 0 ? $"{path}.{key}" : key;

    private JsonElement Expect(JsonValueKind kind, string expected) => Kind == kind ? element : throw Error($"must be {expected}");
}
