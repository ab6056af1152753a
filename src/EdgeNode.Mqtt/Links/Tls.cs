using System.Net.Security;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using EdgeNode.Core;

namespace EdgeNode.Mqtt.Links;

/// <summary>TLS for both ends of an MQTT link. Whatever goes wrong is an <see cref="IOException"/> that names the cause.</summary>
internal static class Tls
{
    public static async Task<Stream> ConnectAsync(Stream plain, string host, MqttSettings settings, CancellationToken cancel)
    {
        string? refusal = null;
        var options = new SslClientAuthenticationOptions
        {
            TargetHost = host,
            CertificateChainPolicy = TlsFiles.Trust(settings.AuthorityFile),
            ClientCertificateContext = Identity(settings),
            RemoteCertificateValidationCallback = (_, certificate, chain, errors) =>
            {
                refusal = Judge(host, certificate, chain, errors);
                return refusal is null;
            },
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
        CertificateChainPolicy = TlsFiles.Trust(settings.AuthorityFile),
    };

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

    private static SslStreamCertificateContext? Identity(MqttSettings settings) => settings.CertificateFile is { } file ? TlsFiles.Identity(file, settings.KeyFile) : null;
}
