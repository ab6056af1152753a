using System.Net.Security;
using System.Security.Authentication;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace EdgeNode.Mqtt.Links;

/// <summary>TLS from PEM files, for both ends. Whatever goes wrong is an <see cref="IOException"/> that names the cause.</summary>
internal static class Tls
{
    public static async Task<Stream> ConnectAsync(Stream plain, string host, MqttSettings settings, CancellationToken cancel)
    {
        string? refusal = null;
        var options = new SslClientAuthenticationOptions
        {
            TargetHost = host,
            CertificateChainPolicy = Trust(settings.AuthorityFile),
            ClientCertificateContext = Identity(settings),
            RemoteCertificateValidationCallback = (_, certificate, chain, errors) => (refusal = Judge(host, certificate, chain, errors)) is null,
        };
        var secured = new SslStream(plain);
        try
        {
            await secured.AuthenticateAsClientAsync(options, cancel);
            return secured;
        }
        catch (Exception error) when (error is AuthenticationException or IOException)
        {
            await secured.DisposeAsync();
            throw new IOException(refusal ?? $"the TLS handshake failed ({error.GetBaseException().Message}); check that the port is for TLS, and whether it wants a client certificate", error);
        }
    }

    /// <summary>The embedded broker's side, or null when it has no certificate. With <c>ca_file</c> it demands one of each client.</summary>
    public static SslServerAuthenticationOptions? ServerOptions(MqttSettings settings) => Identity(settings) is not { } identity ? null : new()
    {
        ServerCertificateContext = identity,
        ClientCertificateRequired = settings.AuthorityFile is not null,
        CertificateChainPolicy = Trust(settings.AuthorityFile),
    };

    /// <summary>A certificate with its key and its chain. With no key file, the key is in the certificate's.</summary>
    public static SslStreamCertificateContext Identity(string certificateFile, string? keyFile) => Load(
        "'cert_file' and 'key_file'",
        () => SslStreamCertificateContext.Create(X509Certificate2.CreateFromPemFile(certificateFile, keyFile), Certificates(certificateFile), offline: true));

    private static string? Judge(string host, X509Certificate? certificate, X509Chain? chain, SslPolicyErrors errors)
    {
        X509ChainStatusFlags flags = chain?.ChainStatus.Aggregate(X509ChainStatusFlags.NoError, (all, status) => all | status.Status) ?? default;
        return errors == SslPolicyErrors.None ? null
            : certificate is null ? "the broker showed no certificate"
            : (flags & (X509ChainStatusFlags.UntrustedRoot | X509ChainStatusFlags.PartialChain)) != 0
                ? "the broker's certificate is not from a trusted authority; for a private one, set 'ca_file' to its certificate"
            : flags.HasFlag(X509ChainStatusFlags.NotTimeValid) ? "the broker's certificate has expired or is not yet valid; check it, and this machine's clock"
            : errors.HasFlag(SslPolicyErrors.RemoteCertificateNameMismatch) ? $"the broker's certificate is not for the name '{host}'"
            : $"the broker's certificate is not valid ({flags})";
    }

    private static X509ChainPolicy Trust(string? authorityFile)
    {
        var policy = new X509ChainPolicy { RevocationMode = X509RevocationMode.NoCheck, DisableCertificateDownloads = true };
        if (authorityFile is not null)
        {
            policy.TrustMode = X509ChainTrustMode.CustomRootTrust;
            policy.CustomTrustStore.AddRange(Load("'ca_file'", () => Certificates(authorityFile)));
        }

        return policy;
    }

    private static SslStreamCertificateContext? Identity(MqttSettings settings) => settings.CertificateFile is { } file ? Identity(file, settings.KeyFile) : null;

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
