using System.Security.Cryptography;
using EdgeNode.Chain.Wallets;
using Neo.Wallets.NEP6;

namespace EdgeNode.Chain.Tests.Data;

public sealed class KeyTests : IDisposable
{
    // The key SHA-256("user"), under the passphrase "pw".
    private const string Address = "Nf7SErvcHeqei9r8wknuLqTxgxjcQQQVS1";
    private const string Encrypted = "6PYKsE1bEsHhrxWEAh3ztBmzLH9osCfee77PWkn29aNakBFAw35GZRP3jt";

    private static readonly byte[] Secret = SHA256.HashData("user"u8);
    private static readonly string Wif = new Neo.Wallets.KeyPair(Secret).Export();

    private readonly TempFolder files = new();

    [Fact]
    public async Task A_key_goes_in_as_NEP2_and_comes_out_as_WIF_and_NEP2()
    {
        string passphrase = files.Write("passphrase", "pw\r\n");
        (await KeyAsync("import", files.Write("key", $"\uFEFF{Encrypted}\r\n"), "--passphrase-file", passphrase)).Expect();

        Assert.Equal($"{Address}\n", (await KeyAsync("address")).Expect().Output);
        Assert.Equal($"{Wif}\n", (await KeyAsync("export")).Expect().Output);
        Assert.Equal($"{Encrypted}\n", (await KeyAsync("export", "--format", "nep2", "--passphrase-file", passphrase)).Expect().Output);
    }

    [Fact]
    public async Task The_reference_node_opens_our_wallet_which_only_its_owner_can_read()
    {
        (await KeyAsync("import", files.Write("key", Wif))).Expect();
        string[] export = ["export", "--format", "nep6", "-o", files["wallet.json"], "--passphrase-file", files.Write("passphrase", "pässword")];
        (await KeyAsync(export)).Expect();

        Assert.Equal(Secret, new NEP6Wallet(files["wallet.json"], "pässword", Reference.Settings).GetAccounts().Single().GetKey()!.PrivateKey);
        Assert.Equal("600\n", (await Child.RunAsync("stat", "--format=%a", files["wallet.json"])).Output);
        Says("may hold another key", (await KeyAsync(export)).Expect(2).Errors);
    }

    [Fact]
    public void We_open_the_reference_nodes_wallet_and_ask_which_of_several_keys()
    {
        string path = files.Write("wallet.json", """{"name":null,"version":"1.0","scrypt":{"n":16,"r":2,"p":1},"accounts":[],"extra":null}""");
        var wallet = new NEP6Wallet(path, "pw", Reference.Settings);
        wallet.CreateAccount();
        wallet.CreateAccount(Secret);
        wallet.Save();
        KeyPair Open(Hash160? account, string passphrase) => Nep6.Read(File.ReadAllText(path), account, () => passphrase);

        Assert.Equal(Wif, Open(Hash160.ParseAddress(Address), "pw").ToWif());
        Says("--account", Assert.Throws<FormatException>(() => Open(null, "pw")).Message);
        Says("passphrase is wrong", Assert.Throws<FormatException>(() => Open(Hash160.ParseAddress(Address), "PW")).Message);
    }

    [Fact]
    public void A_wallet_cannot_ask_for_more_memory_than_the_limit() => Says(
        "256 MiB",
        Assert.Throws<FormatException>(() => Nep6.Read("""{"scrypt":{"n":1048576,"r":32,"p":1},"accounts":[]}""", null, () => "")).Message);

    [Fact]
    public async Task A_key_is_never_overwritten_nor_quoted_in_an_error()
    {
        string mistyped = Wif[..^1] + (Wif[^1] == 'a' ? 'b' : 'a');
        Assert.DoesNotContain(Wif[..20], (await KeyAsync("import", mistyped)).Expect(2).Errors, StringComparison.Ordinal);
        Says("--passphrase-file", (await KeyAsync("import", files.Write("key", Encrypted))).Expect(2).Errors);

        (await KeyAsync("import", files.Write("key", Wif))).Expect();
        Says("never overwritten", (await KeyAsync("import", files.Write("key", KeyPair.Generate().ToWif()))).Expect(2).Errors);
        Assert.Equal($"{Address}\n", (await KeyAsync("address")).Expect().Output);
    }

    public void Dispose() => files.Dispose();

    private Task<Outcome> KeyAsync(params string[] arguments) => EdgeNodeAsync(["key", .. arguments, "--data", files["data"]]);
}
