using System.Net;
using EdgeNode.Core;

namespace EdgeNode.Web;

/// <summary>The <c>[web]</c> table. The token and the certificate are read only by the node that serves.</summary>
internal sealed record WebSettings
{
    public const int MinTokenChars = 16;
    public const int MaxTokenChars = 1_024;

    private const string DefaultListen = "127.0.0.1:8740";

    public required bool Enabled { get; init; }

    public required IPEndPoint Listen { get; init; }

    /// <summary>Names by which the node may be reached, besides those that <see cref="Http.Access"/> always takes.</summary>
    public required IReadOnlyList<string> Hosts { get; init; }

    public string? TokenFile { get; init; }

    public string? TokenVariable { get; init; }

    public string? CertificateFile { get; init; }

    public string? KeyFile { get; init; }

    /// <summary>Whether someone with the token may acknowledge alarms, add notes and test the notifiers.</summary>
    public bool Acknowledge { get; init; }

    public bool IsLoopback => IPAddress.IsLoopback(Listen.Address);

    public string Url => $"{(CertificateFile is null ? "http" : "https")}://{Listen}/";

    public static WebSettings Read(SettingsTable table)
    {
        var settings = new WebSettings
        {
            Enabled = table.Flag("enabled") ?? true,
            Listen = table.EndPoint("listen", DefaultListen),
            Hosts = table.Texts("hosts"),
            TokenFile = table.Path("token_file"),
            TokenVariable = table.Text("token_env"),
            CertificateFile = table.Path("cert_file"),
            KeyFile = table.Path("key_file"),
            Acknowledge = table.Flag("acknowledge") ?? false,
        };
        return settings.FindConflict(table) is var (key, problem) ? throw table.Error(key, problem) : settings;
    }

    /// <summary>The token, or null when none is configured.</summary>
    /// <exception cref="IOException">One is configured, and cannot be had or is too weak.</exception>
    public string? ReadToken()
    {
        string? token = TokenFile is not null ? ReadTokenFile(TokenFile)
            : TokenVariable is null ? null
            : Environment.GetEnvironmentVariable(TokenVariable) ?? throw new IOException($"The environment variable {TokenVariable}, named by 'token_env' under [web], is not set.");
        return token is null || (token.Length is >= MinTokenChars and <= MaxTokenChars && !token.AsSpan().ContainsAnyExceptInRange('!', '~'))
            ? token
            : throw new IOException($"The token must have {MinTokenChars} to {MaxTokenChars} ASCII characters and no space. Make one with 'openssl rand -hex 24'.");
    }

    private static string ReadTokenFile(string path)
    {
        try
        {
            return SmallFile.ReadText(path, 2 * MaxTokenChars).Trim();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or FormatException)
        {
            throw new IOException($"'token_file' under [web] cannot be read: {error.Message}");
        }
    }

    private (string Key, string Problem)? FindConflict(SettingsTable table) => this switch
    {
        _ when table.Keys.Contains("token") => ("token", "does not belong in this file: use 'token_file' or 'token_env'"),
        _ when Hosts.Any(host => Uri.CheckHostName(host) != UriHostNameType.Dns) => ("hosts", "must be names with no scheme or port, such as \"fridge.example.org\""),
        { TokenFile: not null, TokenVariable: not null } => ("token_env", "cannot be used together with 'token_file'"),
        { CertificateFile: null, KeyFile: not null } => ("cert_file", "is required with 'key_file'"),
        { Enabled: true, IsLoopback: false, TokenFile: null, TokenVariable: null } => ("listen", "reaches beyond this machine, so it needs 'token_file' or 'token_env'"),
        { Acknowledge: true, TokenFile: null, TokenVariable: null } => ("acknowledge", "writes into the signed log, so it needs 'token_file' or 'token_env'"),
        _ => null,
    };
}
