using EdgeNode.Sources.Settings;

namespace EdgeNode.Pipeline.Anchoring;

/// <summary>The <c>[anchor]</c> table.</summary>
internal sealed record AnchorSettings(TimeSpan Every, bool ViaMqtt)
{
    public static AnchorSettings Read(SettingsTable root)
    {
        SettingsTable table = root.Table("anchor");
        return new AnchorSettings(
            table.Duration("every", TimeSpan.FromMilliseconds(100), TimeSpan.FromDays(30)) ?? TimeSpan.FromMinutes(10),
            table.Choice("via", "p2p", "mqtt") == "mqtt");
    }
}
