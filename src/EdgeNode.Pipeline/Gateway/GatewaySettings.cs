using EdgeNode.Chain;
using EdgeNode.Core;
using EdgeNode.Formats;
using EdgeNode.Pipeline.Relaying;

namespace EdgeNode.Pipeline.Gateway;

/// <summary>The <c>[gateway]</c> table.</summary>
/// <param name="Devices">The devices that may use the gateway.</param>
/// <param name="DevicesFile">A file of more such addresses.</param>
/// <param name="MinInterval">How soon after one anchor a device may bring about the next.</param>
internal sealed record GatewaySettings(IReadOnlyList<Hash160> Devices, string? DevicesFile, TimeSpan MinInterval)
{
    /// <summary>The contracts for which the gateway pays to record its devices' readings.</summary>
    public IReadOnlyList<Hash160> Contracts { get; init; } = [];

    /// <summary>Null when the table names no devices: the node is then no gateway.</summary>
    public static GatewaySettings? Read(SettingsTable table)
    {
        var settings = new GatewaySettings(
            ReadAddresses(table, "devices"),
            table.Path("devices_file"),
            table.Duration("min_interval", TimeSpan.FromSeconds(1), TimeSpan.FromDays(1)) ?? TimeSpan.FromMinutes(1))
        {
            Contracts = [.. table.Texts("contracts").Select(text => RelaySettings.ReadHash(table, "contracts", text))],
        };
        return settings.Devices.Count > 0 || settings.DevicesFile is not null ? settings
            : table.Keys.Any() ? throw table.Error("devices", "must list the addresses that may use this gateway, unless 'devices_file' does")
            : null;
    }

    public static IReadOnlyList<Hash160> ReadAddresses(SettingsTable table, string key) =>
    [
        .. table.Texts(key).Select(text => Hash160.TryParseAddress(text, out Hash160 node)
            ? node
            : throw table.Error(key, $"holds {Names.Quote(text)}, which is not an address. `edgenode key address` prints a node's own")),
    ];
}
