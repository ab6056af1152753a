using System.Net;
using EdgeNode.Core;

namespace EdgeNode.Mqtt;

/// <summary>The <c>[mqtt]</c> table. Files and the environment are read at each connection, so that renewed ones take effect.</summary>
internal sealed record MqttSettings
{
    public const string DefaultPasswordVariable = "EDGENODE_MQTT_PASSWORD";
    public const int PlainPort = 1883;

    private const int MaxNameChars = 256;

    public bool Enabled { get; init; } = true;

    /// <summary>Null for the embedded broker.</summary>
    public Uri? Broker { get; init; }

    public IPEndPoint Listen { get; init; } = new(IPAddress.Loopback, PlainPort);

    /// <summary>"5" or "3.1.1". Null tries them in that order.</summary>
    public string? Version { get; init; }

    public string? ClientId { get; init; }

    public string? Username { get; init; }

    public string? PasswordFile { get; init; }

    public string? PasswordVariable { get; init; }

    public string? AuthorityFile { get; init; }

    public string? CertificateFile { get; init; }

    public string? KeyFile { get; init; }

    /// <summary>False for a broker that lets us only listen.</summary>
    public bool Publish { get; init; } = true;

    public bool Batches { get; init; } = true;

    public bool Live { get; init; } = true;

    public bool HomeAssistant { get; init; } = true;

    public Topics Topics { get; init; } = new("edgenode", "homeassistant");

    public static MqttSettings Read(SettingsTable table)
    {
        Uri? broker = ReadBroker(table);

        // The Things Stack hangs up on a client that publishes to topics of its own.
        bool publish = table.Flag("publish") ?? broker?.Host.Contains(".thethings.", StringComparison.Ordinal) != true;
        bool live = (table.Flag("live") ?? true) && publish;
        var settings = new MqttSettings
        {
            Enabled = table.Flag("enabled") ?? true,
            Broker = broker,
            Listen = table.EndPoint("listen", $"127.0.0.1:{PlainPort}"),
            Version = table.Choice("version", "5", "3.1.1"),
            ClientId = ReadName(table, "client_id"),
            Username = ReadName(table, "username"),
            PasswordFile = table.Path("password_file"),
            PasswordVariable = table.Text("password_env"),
            AuthorityFile = table.Path("ca_file"),
            CertificateFile = table.Path("cert_file"),
            KeyFile = table.Path("key_file"),
            Publish = publish,
            Batches = (table.Flag("batches") ?? true) && publish,
            Live = live,
            HomeAssistant = (table.Flag("home_assistant") ?? true) && live,
            Topics = new Topics(ReadPrefix(table, "prefix") ?? "edgenode", ReadPrefix(table, "home_assistant_prefix") ?? "homeassistant"),
        };
        return settings.FindConflict(table) is var (key, problem) ? throw table.Error(key, problem) : settings;
    }

    /// <summary>The password, or null when none is configured.</summary>
    /// <exception cref="IOException">One is configured and cannot be had.</exception>
    public string? ReadPassword()
    {
        if (PasswordFile is null)
        {
            return Environment.GetEnvironmentVariable(PasswordVariable ?? DefaultPasswordVariable)
                ?? (PasswordVariable is null ? null : throw new IOException($"the environment variable {PasswordVariable}, named by 'password_env', is not set"));
        }

        try
        {
            return File.ReadAllText(PasswordFile).TrimEnd('\r', '\n');
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new IOException($"'password_file' cannot be read: {error.Message}", error);
        }
    }

    private (string Key, string Problem)? FindConflict(SettingsTable table) => this switch
    {
        _ when table.Keys.Contains("password") => ("password", "does not belong in this file: use 'password_file' or 'password_env'"),
        { PasswordFile: not null, PasswordVariable: not null } => ("password_env", "cannot be used together with 'password_file'"),
        { Username: null } when (PasswordFile ?? PasswordVariable) is not null => ("username", "is required with a password"),
        { CertificateFile: null, KeyFile: not null } => ("cert_file", "is required with 'key_file'"),
        { Broker: not null } when table.Has("listen") => ("listen", "is for the embedded broker, which does not run when 'broker' is given"),
        { Broker.Scheme: "mqtt" or "ws" } when (AuthorityFile ?? CertificateFile) is not null => ("broker", "must begin with mqtts:// or wss:// for certificates to be used"),
        { Broker: null, CertificateFile: null, AuthorityFile: not null } => ("cert_file", "is required for the embedded broker to check its clients against 'ca_file'"),
        { Broker: null, Username: null, AuthorityFile: null } when !IPAddress.IsLoopback(Listen.Address) =>
            ("listen", "reaches beyond this machine, so it needs 'username' and 'password_file', or client certificates"),
        _ => null,
    };

    private static Uri? ReadBroker(SettingsTable table) => table.Text("broker") switch
    {
        null => null,
        var text when Uri.TryCreate(text, UriKind.Absolute, out Uri? uri) && uri is { Scheme: "mqtt" or "mqtts" or "ws" or "wss", Host.Length: > 0 } => uri.UserInfo.Length == 0
            ? uri
            : throw table.Error("broker", "must not hold a login: use 'username' and 'password_file'"),
        _ => throw table.Error("broker", "must be an address such as \"mqtt://127.0.0.1:1883\", beginning with mqtt, mqtts, ws or wss"),
    };

    private static string? ReadName(SettingsTable table, string key) => table.Text(key) is not { } name ? null
        : name.Length is > 0 and <= MaxNameChars && !name.Any(char.IsControl) ? name
        : throw table.Error(key, $"must have 1 to {MaxNameChars} characters, none of them a control character");

    private static string? ReadPrefix(SettingsTable table, string key) => ReadName(table, key) is not { } prefix ? null
        : prefix.AsSpan().ContainsAny("+#$") || prefix.EndsWith('/') ? throw table.Error(key, "must be a topic without '+', '#', '$' or a closing '/'")
        : prefix;
}
