using System.Security.Cryptography;
using System.Text;
using EdgeNode.Core;
using EdgeNode.Sensors;

namespace EdgeNode.Pipeline.Alarms.Notifying;

/// <summary>A <c>[[notify]]</c> table. Its address, token and arguments are secrets, so it is a class that cannot print them.</summary>
internal sealed class NotifySettings
{
    public const int MaxTables = 16;

    private static readonly TimeSpan ShortestEvery = TimeSpan.FromMilliseconds(100);

    private NotifySettings(SettingsTable table, int number)
    {
        Type = table.Choice("type", "webhook", "ntfy", "exec", "gpio", "heartbeat") ?? throw table.Error("type", "is required here");
        Name = $"notify {number} ({Type})";
        Folder = Path.GetFullPath(table.Resolve("."));
        switch (Type)
        {
            case "gpio":
                Buzzer = BuzzerSettings.Read(table);
                return;
            case "exec":
                Command = table.Texts("command") is [{ Length: > 0 }, ..] command && !command.Any(word => word.Contains('\0', StringComparison.Ordinal))
                    ? command
                    : throw table.Error("command", "must be a program and its arguments, such as [\"/usr/local/bin/sms\", \"{text}\"]");
                break;
            default:
                Url = Uri.TryCreate(table.RequiredText("url"), UriKind.Absolute, out Uri? url) && url.Scheme is "http" or "https"
                    ? url
                    : throw table.Error("url", "must begin with http:// or https://");
                Token = table.Text("token") is not { } token ? null
                    : token.Length > 0 && !token.AsSpan().ContainsAnyExceptInRange('!', '~') ? token
                    : throw table.Error("token", "must be printable ASCII with no spaces");
                break;
        }

        Every = Type == "heartbeat"
            ? table.Duration("every", ShortestEvery, TimeSpan.FromDays(1)) ?? table.Duration("repeat", ShortestEvery, TimeSpan.FromDays(1)) ?? TimeSpan.FromMinutes(1)
            : table.Duration("repeat", ShortestEvery, TimeSpan.FromDays(30)) ?? TimeSpan.FromMinutes(30);
    }

    public string Type { get; }

    /// <summary>What the log and the status call it.</summary>
    public string Name { get; }

    public Uri? Url { get; }

    public string? Token { get; }

    public IReadOnlyList<string> Command { get; } = [];

    /// <summary>The folder of the configuration file.</summary>
    public string Folder { get; }

    public BuzzerSettings? Buzzer { get; }

    /// <summary>How often an alarm is repeated, or a heartbeat sent.</summary>
    public TimeSpan Every { get; }

    /// <summary>Whether it is sent each change of each alarm.</summary>
    public bool TakesMessages => Type is "webhook" or "ntfy" or "exec";

    /// <summary>Names the receiver in the store, whatever its place in the file, and gives nothing of it away.</summary>
    public string Key => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes($"{Type}\0{Url}\0{string.Join('\0', Command)}")), 0, 4);

    public static List<NotifySettings> ReadAll(SettingsTable root)
    {
        List<NotifySettings> all = [];
        foreach (SettingsTable table in root.Tables("notify"))
        {
            var next = new NotifySettings(table, all.Count + 1);
            if (all.Count == MaxTables)
            {
                throw root.Error("notify", $"may have at most {MaxTables} tables");
            }

            if (next.TakesMessages && all.Exists(other => other.Key == next.Key))
            {
                throw table.Error(next.Url is null ? "command" : "url", "is the same in two [[notify]] tables");
            }

            all.Add(next);
        }

        return all;
    }
}
