using EdgeNode.Chain;
using EdgeNode.Core;
using EdgeNode.Mqtt;
using EdgeNode.Mqtt.Ingest;
using EdgeNode.Pipeline.Gateway;

namespace EdgeNode.Pipeline.Publishing;

/// <summary>All that the configuration says about MQTT.</summary>
/// <param name="Mqtt">The <c>[mqtt]</c> table.</param>
/// <param name="Sources">The sources of <c>type = "mqtt"</c>.</param>
/// <param name="Gateway">The <c>[gateway]</c> table, if the node is one.</param>
/// <param name="Gateways">The only gateways that a device may use, or none for any.</param>
internal sealed record BridgeSettings(MqttSettings Mqtt, IReadOnlyList<MqttSourceSettings> Sources, GatewaySettings? Gateway, IReadOnlyList<Hash160> Gateways)
{
    public static BridgeSettings Read(SettingsTable root, IReadOnlyList<SettingsTable> sources)
    {
        (SettingsTable mqtt, SettingsTable anchor) = (root.Table("mqtt"), root.Table("anchor"));
        var settings = new BridgeSettings(
            MqttSettings.Read(mqtt),
            [.. sources.Select(MqttSourceSettings.Read)],
            GatewaySettings.Read(root.Table("gateway")),
            GatewaySettings.ReadAddresses(anchor, "gateways"));
        bool viaMqtt = anchor.Text("via") == "mqtt";
        string? role = viaMqtt ? "via = \"mqtt\"" : settings.Gateway is null ? null : "a gateway";
        return settings switch
        {
            { Gateway: not null } when viaMqtt => throw anchor.Error("via", "must be \"p2p\" on a gateway, which anchors for others"),
            { Gateways.Count: > 0 } when !viaMqtt => throw anchor.Error("gateways", "needs via = \"mqtt\""),
            { Mqtt.Enabled: false } when role is not null || sources.Count > 0 => throw mqtt.Error("enabled", $"cannot be false with {role ?? "an MQTT source"}"),
            { Mqtt.Publish: false } when role is not null => throw mqtt.Error("publish", $"cannot be false with {role}"),
            { Mqtt.Batches: false } when viaMqtt => throw mqtt.Error("batches", $"cannot be false with {role}"),
            { Mqtt.Broker: null } when viaMqtt => throw anchor.Error("via", "is \"mqtt\", so 'broker' under [mqtt] must name the broker that the gateway uses"),
            _ when role is not null && !root.Has("network") => throw root.Error("network", $"is required with {role}: receipts are checked against it"),
            _ => settings,
        };
    }
}
