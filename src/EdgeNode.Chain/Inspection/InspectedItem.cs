using System.Buffers.Binary;
using System.Text;
using System.Text.Json;

namespace EdgeNode.Chain.Inspection;

/// <summary>What a piece of chain data is taken for.</summary>
internal enum InspectedKind
{
    Header,
    Block,
    Tx,
    Script,
}

/// <summary>Something to inspect, as read from whichever form it came in.</summary>
/// <param name="Value">A <see cref="Header"/>, a <see cref="Block"/>, a <see cref="Transaction"/>, or the bytes of a script.</param>
/// <param name="Misstated">What the JSON around it said that its own bytes do not bear out, if anything.</param>
internal sealed record InspectedItem(object Value, string? Misstated = null)
{
    public const int MaxPerFile = 100_000;

    /// <summary>Reads binary, hex, Base64, a node's JSON or RPC reply, a list or lines of such JSON, or a node's .acc dump.</summary>
    /// <exception cref="FormatException">It is none of these.</exception>
    public static List<InspectedItem> ReadAll(byte[] file, InspectedKind? kind)
    {
        using var reader = new StreamReader(new MemoryStream(file));
        string text = reader.ReadToEnd().Trim();
        try
        {
            List<InspectedItem> found = text is ['{' or '[' or '"', .., '}' or ']' or '"'] ? FromJson(text, kind)
                : text.Length == 0 ? []
                : (Decode(text) is { } decoded ? [decoded] : ReadDump(file) ?? [file]).ConvertAll(bytes => new InspectedItem(Parse(bytes, kind)));
            return found.Count > 0 ? found : throw new FormatException("It is empty.");
        }
        catch (Exception error) when (error is JsonException or InvalidDataException)
        {
            throw new FormatException(error is JsonException ? $"It is not valid JSON: {error.Message}" : error.Message, error);
        }
    }

    /// <summary>The bytes of hex, which may begin with 0x and hold spaces and lines; null when the text is not hex.</summary>
    public static byte[]? DecodeHex(string text)
    {
        string digits = string.Concat(text.Where(letter => !char.IsWhiteSpace(letter)));
        digits = digits.StartsWith("0x", StringComparison.OrdinalIgnoreCase) ? digits[2..] : digits;
        return digits.Length % 2 == 0 && digits.All(char.IsAsciiHexDigit) ? Convert.FromHexString(digits) : null;
    }

    private static byte[]? Decode(string text) => DecodeHex(text) ?? (System.Buffers.Text.Base64.IsValid(text) ? Convert.FromBase64String(text) : null);

    private static object Parse(byte[] bytes, InspectedKind? kind)
    {
        var causes = new List<string>();
        foreach (InspectedKind tried in kind is { } given ? [given] : (InspectedKind[])[InspectedKind.Header, InspectedKind.Block, InspectedKind.Tx])
        {
            try
            {
                return tried switch { InspectedKind.Header => Header.Parse(bytes), InspectedKind.Block => Block.Parse(bytes), InspectedKind.Tx => Transaction.Parse(bytes), _ => bytes };
            }
            catch (InvalidDataException error) when (kind is null)
            {
                causes.Add(error.Message);
            }
        }

        throw new FormatException($"It is not a header, a block or a transaction. As a block: {causes[1]} As a transaction: {causes[2]} For a script, say --as script.");
    }

    // The first index and the count, then each block with its length.
    private static List<byte[]>? ReadDump(ReadOnlySpan<byte> file)
    {
        var blocks = new List<byte[]>();
        ReadOnlySpan<byte> rest = file[Math.Min(2 * sizeof(uint), file.Length)..];
        while (BinaryPrimitives.TryReadInt32LittleEndian(rest, out int length) && length > Header.SignedPartSize && length <= rest.Length - sizeof(int) && blocks.Count < MaxPerFile)
        {
            blocks.Add(rest.Slice(sizeof(int), length).ToArray());
            rest = rest[(sizeof(int) + length)..];
        }

        return rest.IsEmpty && blocks.Count > 0 && blocks.Count == BinaryPrimitives.ReadInt32LittleEndian(file[sizeof(uint)..]) ? blocks : null;
    }

    private static List<InspectedItem> FromJson(string text, InspectedKind? kind)
    {
        var reader = new Utf8JsonReader(Encoding.UTF8.GetBytes(text), new JsonReaderOptions { AllowMultipleValues = true });
        var found = new List<InspectedItem>();
        while (reader.Read())
        {
            var json = new JsonField(JsonElement.ParseValue(ref reader));
            found.AddRange(json.Kind == JsonValueKind.Array ? json.List(MaxPerFile, item => FromJson(item, kind)) : [FromJson(json, kind)]);
            if (found.Count > MaxPerFile)
            {
                throw new FormatException($"It has more than {MaxPerFile} items.");
            }
        }

        return found;
    }

    private static InspectedItem FromJson(JsonField json, InspectedKind? kind)
    {
        if (json.Kind == JsonValueKind.String)
        {
            return new InspectedItem(Parse(json.Parsed(text => Decode(text) ?? throw new FormatException(), "hex or Base64"), kind));
        }

        if (json.Optional("result") is { } result)
        {
            return FromJson(result, kind);
        }

        object value = json.Optional("base64") is { } encoded ? Parse(encoded.Base64(), kind)
            : (kind ?? (json.Optional("tx") is not null ? InspectedKind.Block : json.Optional("merkleroot") is not null ? InspectedKind.Header : InspectedKind.Tx)) switch
            {
                InspectedKind.Header => Header.Parse(NodeJsonReader.Header(json)),
                InspectedKind.Block => Block.Parse(NodeJsonReader.Block(json)),
                InspectedKind.Tx => Transaction.Parse(NodeJsonReader.Transaction(json)),
                _ => json["script"].Base64(),
            };
        return new InspectedItem(value, Compare(json, value));
    }

    private static string? Compare(JsonField json, object value)
    {
        string? Differs(string key, object actual) => json.Optional(key) is { } stated && !actual.Equals(actual switch
        {
            Hash256 => stated.Hash256(),
            string => stated.Text(),
            _ => (object)stated.Whole(0, uint.MaxValue),
        }) ? $"the JSON states another {key} than its fields give ({actual})" : null;

        return value switch
        {
            Header header => Differs("hash", header.Hash) ?? Differs("index", (long)header.Index),
            Block block => Compare(json, block.Header) ?? Differs("size", block.ToArray().LongLength)
                ?? json.Optional("tx")?.List(Block.MaxTransactions, item => item).Zip(block.Transactions, Compare).FirstOrDefault(cause => cause is not null),
            Transaction transaction => Differs("hash", transaction.Hash) ?? Differs("size", transaction.ToArray().LongLength) ?? Differs("sender", transaction.Signers[0].Account.ToAddress()),
            _ => null,
        };
    }
}
