using EdgeNode.Mqtt;
using EdgeNode.Mqtt.Ingest;
using EdgeNode.Sources.Settings;

namespace EdgeNode.Pipeline.Bridge;

/// <summary>All that the configuration says about MQTT.</summary>
internal sealed record BridgeSettings(MqttSettings Mqtt, IReadOnlyList<MqttSourceSettings> Sources)
{
    public static BridgeSettings Read(SettingsTable root, IReadOnlyList<SettingsTable> sources) =>
        new(MqttSettings.Read(root.Table("mqtt")), [.. sources.Select(MqttSourceSettings.Read)]);
}
