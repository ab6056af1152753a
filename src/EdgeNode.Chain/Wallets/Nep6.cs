using System.Text.Json;
using System.Text.Json.Nodes;

namespace EdgeNode.Chain.Wallets;

/// <summary>The JSON wallet of neo-cli, NeoGo and Neon.</summary>
internal static class Nep6
{
    public const int MaxAccounts = 10_000;

    /// <summary>The file chooses scrypt's cost, which is 128 × n × r bytes.</summary>
    public const int MaxScryptBytes = 256 << 20;

    public static string Write(KeyPair key, string passphrase) => new JsonObject
    {
        ["name"] = "edgenode",
        ["version"] = "1.0",
        ["scrypt"] = new JsonObject { ["n"] = ScryptCost.Standard.N, ["r"] = ScryptCost.Standard.R, ["p"] = ScryptCost.Standard.P },
        ["accounts"] = new JsonArray(new JsonObject
        {
            ["address"] = key.Address,
            ["label"] = null,
            ["isDefault"] = true,
            ["lock"] = false,
            ["key"] = Nep2.Encrypt(key, passphrase),
            ["contract"] = new JsonObject
            {
                ["script"] = Convert.ToBase64String(key.VerificationScript),
                ["parameters"] = new JsonArray(new JsonObject { ["name"] = "signature", ["type"] = "Signature" }),
                ["deployed"] = false,
            },
            ["extra"] = null,
        }),
        ["extra"] = null,
    }.ToJsonString(new JsonSerializerOptions { WriteIndented = true });

    /// <summary>The key of the account named, or else of the only or the default one.</summary>
    public static KeyPair Read(string json, Hash160? account, Func<string> passphrase)
    {
        (ScryptCost cost, Account[] accounts) = Parse(json);
        Account[] chosen = account is { } named ? Array.FindAll(accounts, one => one.Address == named) : accounts.Length == 1 ? accounts : Array.FindAll(accounts, one => one.IsDefault);
        if (chosen is not [var found])
        {
            throw new FormatException(accounts.Length == 0
                ? "The wallet holds no key."
                : $"Choose one of the wallet's keys with --account: {string.Join(", ", accounts.Take(10).Select(one => one.Address.ToAddress()))}{(accounts.Length > 10 ? " and others" : "")}.");
        }

        KeyPair key = Nep2.Decrypt(found.Key!, passphrase, cost);
        return key.ScriptHash == found.Address
            ? key
            : throw new FormatException($"{found.Address.ToAddress()} is not the account of one key alone, as a device's must be.");
    }

    private static (ScryptCost Cost, Account[] Accounts) Parse(string json)
    {
        try
        {
            using JsonDocument document = JsonDocument.Parse(json);
            var wallet = new JsonField(document.RootElement);
            JsonField scrypt = wallet["scrypt"];
            var cost = new ScryptCost((int)scrypt["n"].Whole(2, 1 << 20), (int)scrypt["r"].Whole(1, 32), (int)scrypt["p"].Whole(1, 16));
            Account[] accounts = wallet["accounts"].List(MaxAccounts, one => new Account(
                one["address"].Parsed(Hash160.ParseAddress, "a Neo N3 address"), one.Optional("key")?.Text(), (one.Optional("isDefault") ?? one.Optional("isdefault"))?.Flag() == true));
            return int.IsPow2(cost.N) && 128L * cost.N * cost.R <= MaxScryptBytes && (cost.R > 1 || cost.N < 1 << 16)
                ? (cost, Array.FindAll(accounts, one => one.Key is not null))
                : throw scrypt.Error($"must be valid for scrypt and need at most {MaxScryptBytes >> 20} MiB");
        }
        catch (Exception error) when (error is JsonException or FormatException)
        {
            // The parser's own message may quote the file.
            throw new FormatException($"That is not a NEP-6 wallet: {(error is JsonException bad ? $"line {bad.LineNumber + 1} is not JSON." : error.Message)}");
        }
    }

    private sealed record Account(Hash160 Address, string? Key, bool IsDefault);
}
