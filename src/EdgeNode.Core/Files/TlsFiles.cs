using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace EdgeNode.Core;

/// <summary>Certificates from PEM files. Whatever goes wrong is an <see cref="IOException"/> that names the cause.</summary>
internal static class TlsFiles
{
    /// <summary>A certificate with its key and its chain. With no key file, the key is in the certificate's.</summary>
    public static SslStreamCertificateContext Identity(string certificateFile, string? keyFile) => Load(
        "'cert_file' and 'key_file'",
        () => SslStreamCertificateContext.Create(X509Certificate2.CreateFromPemFile(certificateFile, keyFile), Certificates(certificateFile), offline: true));

    /// <summary>Trusts the authorities in a file, or with null the system's.</summary>
    public static X509ChainPolicy Trust(string? authorityFile)
    {
        var policy = new X509ChainPolicy { RevocationMode = X509RevocationMode.NoCheck, DisableCertificateDownloads = true };
        if (authorityFile is not null)
        {
            policy.TrustMode = X509ChainTrustMode.CustomRootTrust;
            policy.CustomTrustStore.AddRange(Load("'ca_file'", () => Certificates(authorityFile)));
        }

        return policy;
    }

    private static X509Certificate2Collection Certificates(string file)
    {
        var certificates = new X509Certificate2Collection();
        certificates.ImportFromPemFile(file);
        return certificates.Count > 0 ? certificates : throw new CryptographicException($"{file} holds no certificate in PEM form");
    }

    private static T Load<T>(string keys, Func<T> load)
    {
        try
        {
            return load();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            throw new IOException($"{keys} cannot be used: {error.Message}", error);
        }
    }
}
