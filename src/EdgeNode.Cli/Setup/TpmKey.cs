using System.Security.Cryptography;
using EdgeNode.Chain;

namespace EdgeNode.Cli.Setup;

/// <summary>A key that lives in a TPM, and signs through OpenSSL's provider for TPMs. The TPM is needed only while it signs.</summary>
/// <param name="Handle">Its persistent handle.</param>
/// <param name="PublicKey">Compressed.</param>
internal sealed record TpmKey(uint Handle, byte[] PublicKey)
{
    private const string Provider = "tpm2";

    /// <summary>Has the TPM make a key, and signs with it once. If that fails, the TPM is left as it was.</summary>
    public static TpmKey Create()
    {
        using var tpm = Tpm.Connect();
        (uint handle, ECPoint point) = tpm.CreateKey();
        var key = new TpmKey(handle, P256.Compress(point));
        try
        {
            key.SignHash(new byte[SHA256.HashSizeInBytes]);
            return key;
        }
        catch (IOException)
        {
            tpm.RemoveKey(handle);
            throw;
        }
    }

    public KeyPair ToKeyPair() => new(PublicKey, SignHash);

    /// <summary>The key is opened each time, so a TPM that comes back is found. The signature is checked, since another TPM may have a key at this handle.</summary>
    private byte[] SignHash(byte[] hash)
    {
        string place = Tpm.Prepare();
        byte[] signature;
        try
        {
            using SafeEvpPKeyHandle key = SafeEvpPKeyHandle.OpenKeyFromProvider(Provider, $"handle:0x{Handle:x8}");
            using var signer = new ECDsaOpenSsl(key);
            signature = signer.SignHash(hash);
        }
        catch (Exception error) when (error is CryptographicException or PlatformNotSupportedException)
        {
            throw new IOException($"The TPM at {place} does not sign with the device's key, so signing waits. {Tpm.Remedy} OpenSSL says: {error.Message}", error);
        }

        using var verifier = ECDsa.Create(P256.Decode(PublicKey)!.Value);
        return verifier.VerifyHash(hash, signature)
            ? signature
            : throw new IOException($"The TPM at {place} holds another key than this device's, so signing waits. Only the TPM that made the key can sign.");
    }
}
