using System.Security.Cryptography;
using EdgeNode.Chain.Scripts;

namespace EdgeNode.Chain;

/// <summary>A P-256 key and the Neo account that it alone controls. Thread-safe. No message ever quotes the secret.</summary>
internal sealed class KeyPair
{
    public const int SecretSize = 32;

    private const byte WifVersion = 0x80;
    private const byte WifCompressed = 0x01;

    private readonly Lock gate = new();
    private readonly byte[]? secret;
    private readonly Func<byte[], byte[]> signHash;

    public KeyPair(ReadOnlySpan<byte> secret)
        : this(Import(secret)) => this.secret = secret.ToArray();

    /// <summary>A key whose secret is held elsewhere, as in a TPM.</summary>
    /// <param name="publicKey">Compressed.</param>
    /// <param name="signHash">Gives r and s for a SHA-256, or throws <see cref="IOException"/> while it cannot.</param>
    public KeyPair(byte[] publicKey, Func<byte[], byte[]> signHash)
    {
        this.signHash = signHash;
        PublicKey = publicKey;
        VerificationScript = StandardScripts.SingleKey(PublicKey);
        ScriptHash = Hash160.Of(VerificationScript);
    }

    private KeyPair(ECDsa signer)
        : this(P256.Compress(signer.ExportParameters(includePrivateParameters: false).Q), signer.SignHash)
    {
    }

    public bool HasSecret => secret is not null;

    public ReadOnlySpan<byte> Secret => secret ?? throw new InvalidOperationException("The secret of this key cannot be read.");

    /// <summary>Compressed.</summary>
    public byte[] PublicKey { get; }

    public byte[] VerificationScript { get; }

    public Hash160 ScriptHash { get; }

    public string Address => ScriptHash.ToAddress();

    public static KeyPair Generate()
    {
        byte[] secret;
        do
        {
            secret = RandomNumberGenerator.GetBytes(SecretSize);
        }
        while (!P256.IsSecret(secret));
        return new KeyPair(secret);
    }

    public static KeyPair FromWif(string wif) => Base58Check.Decode(wif.Trim()) is [WifVersion, .. { Length: SecretSize } secret, WifCompressed]
        ? new KeyPair(secret)
        : throw new FormatException("That is not a WIF key: one has 52 characters, begins with K or L and ends in a checksum.");

    public string ToWif() => Base58Check.Encode([WifVersion, .. Secret, WifCompressed]);

    /// <summary>The 64 bytes of r and s, over the SHA-256 of the message.</summary>
    /// <exception cref="IOException">What holds the secret cannot be reached now.</exception>
    public byte[] Signature(ReadOnlySpan<byte> message)
    {
        lock (gate)
        {
            return signHash(SHA256.HashData(message));
        }
    }

    public Witness Sign(ReadOnlySpan<byte> message) => new(StandardScripts.Invocation([Signature(message)]), VerificationScript);

    private static ECDsa Import(ReadOnlySpan<byte> secret) => P256.IsSecret(secret)
        ? ECDsa.Create(new ECParameters { Curve = ECCurve.NamedCurves.nistP256, D = secret.ToArray() })
        : throw new FormatException("That is not a private key of P-256.");
}
