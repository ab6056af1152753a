using System.Buffers.Text;
using System.Net;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;

namespace EdgeNode.Web.Http;

/// <summary>Who may read the node: the checks of Host, Origin and token.</summary>
internal sealed class Access
{
    /// <summary>A browser cannot give a WebSocket a header, so it offers this and the token in Base64url as a subprotocol.</summary>
    private const string TokenProtocol = "bearer.";

    private readonly HashSet<string> names = new(StringComparer.OrdinalIgnoreCase) { "localhost" };
    private readonly byte[]? tokenHash;

    /// <exception cref="IOException">The token cannot be had.</exception>
    public Access(WebSettings settings)
    {
        tokenHash = settings.ReadToken() is { } token ? SHA256.HashData(Encoding.ASCII.GetBytes(token)) : null;
        names.UnionWith(settings.Hosts);
        names.UnionWith(settings.IsLoopback ? [] : [Environment.MachineName, $"{Environment.MachineName}.local"]);
    }

    /// <summary>Why a request may come from another site's page in the operator's browser, or null.</summary>
    public string? WhyForeign(HttpRequest request)
    {
        // A site can point a name of its own at this machine, and so become this origin. It cannot do that with an address.
        string host = request.Headers.Host.ToString();
        int port = host.LastIndexOf(':');
        string name = port > host.LastIndexOf(']') ? host[..port] : host;
        if (!names.Contains(name) && !IPAddress.TryParse(name, out _))
        {
            return "The node does not answer to this name. Use its address, or add the name to 'hosts' under [web].";
        }

        bool sameOrigin = request.Headers.Origin.ToString() is var origin && (origin == "" || Is(origin, $"http://{host}") || Is(origin, $"https://{host}"));

        // An image or a script that another site embeds has no Origin. A link to the page is harmless.
        bool embedded = request.Headers["Sec-Fetch-Site"].ToString() is "cross-site" or "same-site" && request.Path != "/";
        return sameOrigin && !embedded ? null : "The node does not answer pages of another origin.";
    }

    /// <summary>Whether a request has the token, or none is needed.</summary>
    public bool Admits(HttpRequest request) => tokenHash is null || CryptographicOperations.FixedTimeEquals(SHA256.HashData(Offered(request.Headers)), tokenHash);

    private static bool Is(string one, string other) => one.Equals(other, StringComparison.OrdinalIgnoreCase);

    private static byte[] Offered(IHeaderDictionary headers)
    {
        switch (headers.Authorization.ToString().Split(' ', 2, StringSplitOptions.TrimEntries))
        {
            case [var scheme, var token] when Is(scheme, "Bearer"):
                return Encoding.UTF8.GetBytes(token);
            case [var scheme, var login] when Is(scheme, "Basic") && Base64.IsValid(login):
                byte[] both = Convert.FromBase64String(login);
                return both[(Array.IndexOf(both, (byte)':') + 1)..];
            default:
                string? offered = Array.Find(headers.SecWebSocketProtocol.ToString().Split(',', StringSplitOptions.TrimEntries), name => name.StartsWith(TokenProtocol, StringComparison.Ordinal));
                ReadOnlySpan<char> encoded = offered is null ? [] : offered.AsSpan(TokenProtocol.Length);
                return Base64Url.IsValid(encoded) ? Base64Url.DecodeFromChars(encoded) : [];
        }
    }
}
