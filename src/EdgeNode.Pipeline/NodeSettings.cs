using EdgeNode.Chain;
using EdgeNode.Core;
using EdgeNode.Pipeline.Alarms.Notifying;
using EdgeNode.Pipeline.Anchoring;
using EdgeNode.Pipeline.Publishing;
using EdgeNode.Pipeline.Recording;

namespace EdgeNode.Pipeline;

/// <summary>All that the configuration says about a node. Each part reads its own tables.</summary>
/// <param name="Network">The network to anchor on, or null to record and sign only.</param>
/// <param name="Store">The <c>[store]</c> table.</param>
/// <param name="Anchor">The <c>[anchor]</c> table.</param>
/// <param name="Bridge">Whatever is about MQTT.</param>
/// <param name="Sensors">The sources that are not MQTT topics.</param>
/// <param name="Declarations">What the device and its streams are, and their limits.</param>
internal sealed record NodeSettings(NetworkFile? Network, StoreSettings Store, AnchorSettings Anchor, BridgeSettings Bridge, SensorSettings Sensors, DeclarationSettings Declarations)
{
    /// <summary>The ways of telling people of alarms.</summary>
    public IReadOnlyList<NotifySettings> Notify { get; init; } = [];

    /// <summary>A gateway can anchor only what it has been sent, so a device that uses one seals as often as it wants anchors.</summary>
    public StoreSettings StoreInEffect => Anchor.ViaMqtt && Anchor.Every < Store.SealEvery ? Store with { SealEvery = Anchor.Every } : Store;

    public IReadOnlyList<SourceDescription> Sources => [.. Sensors.Sources.Select(sensor => sensor.Description), .. Bridge.Sources.SelectMany(source => source.Descriptions)];

    public static NodeSettings Read(SettingsTable root)
    {
        ILookup<bool, SettingsTable> isMqtt = root.Tables("source").ToLookup(source => source.RequiredText("type") == "mqtt");
        return new NodeSettings(
            ReadNetwork(root),
            StoreSettings.Read(root.Table("store")),
            AnchorSettings.Read(root),
            BridgeSettings.Read(root, [.. isMqtt[true]]),
            SensorSettings.Read([.. isMqtt[false]]),
            DeclarationSettings.Read(root))
        {
            Notify = NotifySettings.ReadAll(root),
        };
    }

    private static NetworkFile? ReadNetwork(SettingsTable root)
    {
        string? name = root.Text("network");
        try
        {
            return name is null ? null : NetworkFile.BuiltIn(name) ?? Networks.Load(root.Resolve(name));
        }
        catch (FormatException error)
        {
            throw root.Error("network", $"cannot be used. {error.Message.TrimEnd('.')}");
        }
    }
}
