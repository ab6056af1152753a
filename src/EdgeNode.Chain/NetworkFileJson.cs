using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace EdgeNode.Chain;

/// <summary>The JSON form of a <see cref="NetworkFile"/>, which docs/chain.md describes.</summary>
internal static class NetworkFileJson
{
    public const string Tag = "edgenode-network";
    public const int Version = 1;
    public const int MaxBytes = 8 << 20;
    public const int MaxNameLength = 64;
    public const int MaxPeers = 256;
    public const int MaxHandovers = 4096;

    private static readonly string[] Keys =
        ["format", "version", "name", "magic", "trustedHeader", "handovers", "peers", "fees", "blockMillis", "rpc", "stateValidators"];

    public static NetworkFile Read(string json)
    {
        try
        {
            using JsonDocument document = json.Length <= MaxBytes
                ? JsonDocument.Parse(json.TrimStart('\uFEFF'), new JsonDocumentOptions { AllowDuplicateProperties = false })
                : throw new FormatException($"it is larger than {MaxBytes >> 20} MiB.");
            return Read(new JsonField(document.RootElement));
        }
        catch (JsonException error) when (error.LineNumber is { } line)
        {
            string cause = error.Message.Contains("trailing comma", StringComparison.Ordinal) ? "a comma stands before the closing bracket on"
                : error.Message.Contains("depth", StringComparison.Ordinal) && error.Message.Contains("exceeded", StringComparison.Ordinal) ? "the brackets pass the greatest depth on"
                : "the JSON has a mistake on";
            throw new FormatException($"Not a valid network file: {cause} line {line + 1}.", error);
        }
        catch (Exception error) when (error is JsonException or FormatException or InvalidDataException or InvalidOperationException or ArgumentException)
        {
            throw new FormatException($"Not a valid network file: {error.Message}", error);
        }
    }

    public static string Write(NetworkFile network)
    {
        var file = new JsonObject
        {
            ["format"] = Tag,
            ["version"] = Version,
            ["name"] = network.Name,
            ["magic"] = network.Magic,
            ["trustedHeader"] = Write(network.TrustedHeader),
            ["handovers"] = new JsonArray([.. network.Handovers.Select(Write)]),
            ["peers"] = new JsonArray([.. network.Peers.Select(peer => JsonValue.Create(peer))]),
            ["fees"] = new JsonObject { ["feePerByte"] = network.Fees.FeePerByte, ["execFeeFactor"] = network.Fees.ExecFeeFactor },
            ["blockMillis"] = network.BlockMillis,
        };
        if (network.Rpc is { } rpc)
        {
            file["rpc"] = rpc.OriginalString;
        }

        if (network.StateValidators.Count > 0)
        {
            file["stateValidators"] = new JsonArray([.. network.StateValidators.Select(key => JsonValue.Create(Convert.ToHexStringLower(key)))]);
        }

        return file.ToJsonString(new JsonSerializerOptions { WriteIndented = true }) + "\n";
    }

    /// <summary>Splits <c>host:port</c> or <c>[IPv6]:port</c>.</summary>
    public static bool TrySplitPeer(string peer, out string host, out int port)
    {
        int colon = peer.LastIndexOf(':');
        host = peer[..Math.Max(colon, 0)];
        bool bracketed = host is ['[', .., ']'];
        host = bracketed ? host[1..^1] : host;
        return int.TryParse(peer.AsSpan(colon + 1), NumberStyles.None, CultureInfo.InvariantCulture, out port) && port is > 0 and <= ushort.MaxValue
            && Uri.CheckHostName(host) is not UriHostNameType.Unknown and var kind && bracketed == (kind == UriHostNameType.IPv6);
    }

    private static NetworkFile Read(JsonField file)
    {
        if (file.Optional("format")?.Text() != Tag)
        {
            throw new FormatException($"it lacks \"format\": \"{Tag}\".");
        }

        if (file["version"].Whole(0, int.MaxValue) is not Version and var version)
        {
            throw new FormatException($"it has version {version}, and this program reads version {Version}. Upgrade it.");
        }

        file.RefuseOtherKeys(Keys);
        string name = file["name"].Text();
        return new NetworkFile(
            name.Length is > 0 and <= MaxNameLength && name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '-' or '_' or '.' or ' ')
                ? name
                : throw file["name"].Error($"must be 1 to {MaxNameLength} letters, digits, spaces, dots, hyphens or underscores"),
            (uint)file["magic"].Whole(0, uint.MaxValue),
            ReadHeader(file["trustedHeader"]))
        {
            Handovers = file.Optional("handovers")?.List(MaxHandovers, ReadHeader) ?? [],
            Peers = file.Optional("peers")?.List(MaxPeers, ReadPeer) ?? [],
            Fees = file.Optional("fees") is { } fees
                ? new FeePolicy(fees["feePerByte"].Whole(0, FeePolicy.MaxFeePerByte), fees["execFeeFactor"].Number(0, FeePolicy.MaxExecFeeFactor))
                : FeePolicy.Default,
            BlockMillis = (int)(file.Optional("blockMillis")?.Whole(1, 3_600_000) ?? NetworkFile.DefaultBlockMillis),
            Rpc = file.Optional("rpc") is { } rpc ? ReadRpc(rpc) : null,
            StateValidators = file.Optional("stateValidators")?.List(Scripts.StandardScripts.MaxKeys, ReadKey) ?? [],
        };
    }

    private static string ReadPeer(JsonField peer) => TrySplitPeer(peer.Text(), out _, out _) ? peer.Text() : throw peer.Error("must be host:port");

    private static byte[] ReadKey(JsonField key) =>
        key.Parsed(Convert.FromHexString, "hex") is var bytes && PublicKeys.IsValid(bytes) ? bytes : throw key.Error("must be a compressed public key of P-256");

    private static Uri ReadRpc(JsonField rpc) => Uri.TryCreate(rpc.Text(), UriKind.Absolute, out Uri? address) && address.Scheme is "http" or "https"
        ? address
        : throw rpc.Error("must be an http or https address");

    // The index and hash are there for people to compare with a block explorer, so they must be the header's own.
    private static Header ReadHeader(JsonField field)
    {
        Header header = Header.Parse(field["base64"].Base64());
        return field["index"].Whole(0, uint.MaxValue) == header.Index && field["hash"].Hash256() == header.Hash
            ? header
            : throw field.Error($"states another index or hash than its bytes have ({header.Index}, {header.Hash})");
    }

    private static JsonObject Write(Header header) =>
        new() { ["index"] = header.Index, ["hash"] = header.Hash.ToString(), ["base64"] = Convert.ToBase64String(header.ToArray()) };
}
