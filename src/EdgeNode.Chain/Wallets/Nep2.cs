using System.Security.Cryptography;
using System.Text;
using Org.BouncyCastle.Crypto.Generators;

namespace EdgeNode.Chain.Wallets;

/// <summary>How hard scrypt works on a passphrase.</summary>
internal sealed record ScryptCost(int N, int R, int P)
{
    public static ScryptCost Standard { get; } = new(16384, 8, 8);
}

/// <summary>A key under a passphrase, as 58 characters that begin with 6P.</summary>
internal static class Nep2
{
    private const int SaltSize = 4;
    private const int Half = KeyPair.SecretSize;

    private static ReadOnlySpan<byte> Prefix => [0x01, 0x42, 0xE0];

    public static string Encrypt(KeyPair key, string passphrase)
    {
        byte[] salt = Salt(key);
        using Aes aes = Derive(passphrase, salt, ScryptCost.Standard, out byte[] mask);
        return Base58Check.Encode([.. Prefix, .. salt, .. aes.EncryptEcb(Xor(key.Secret.ToArray(), mask), PaddingMode.None)]);
    }

    /// <summary>The passphrase is asked for only when the text is such a key.</summary>
    public static KeyPair Decrypt(string text, Func<string> passphrase, ScryptCost cost)
    {
        byte[] data = Base58Check.Decode(text) is { } decoded && decoded.Length == Prefix.Length + SaltSize + Half && decoded.AsSpan().StartsWith(Prefix)
            ? decoded[Prefix.Length..]
            : throw new FormatException("That is not a NEP-2 key: one has 58 characters, begins with 6P and ends in a checksum.");
        using Aes aes = Derive(passphrase(), data[..SaltSize], cost, out byte[] mask);
        var key = new KeyPair(Xor(aes.DecryptEcb(data[SaltSize..], PaddingMode.None), mask));
        return data.AsSpan().StartsWith(Salt(key)) ? key : throw new FormatException("The passphrase is wrong, or the key is from Neo Legacy rather than N3.");
    }

    private static byte[] Salt(KeyPair key) => Base58Check.Checksum(Encoding.ASCII.GetBytes(key.Address));

    private static byte[] Xor(byte[] left, byte[] right) => [.. left.Zip(right, (a, b) => (byte)(a ^ b))];

    private static Aes Derive(string passphrase, byte[] salt, ScryptCost cost, out byte[] mask)
    {
        byte[] derived = SCrypt.Generate(Encoding.UTF8.GetBytes(passphrase), salt, cost.N, cost.R, cost.P, 2 * Half);
        mask = derived[..Half];
        Aes aes = Aes.Create();
        aes.Key = derived[Half..];
        return aes;
    }
}
