using EdgeNode.Sources.Settings;

namespace EdgeNode.Pipeline.Sensing;

/// <summary>The <c>[[source]]</c> tables of local sensors.</summary>
internal sealed record SensorSettings(IReadOnlyList<(string Stream, TimeSpan Every)> Sources)
{
    public static SensorSettings Read(IReadOnlyList<SettingsTable> sources) => new([.. sources.Select(source => (
        source.Text("stream") ?? source.Choice("type", "system", "mqtt")!,
        source.Duration("every", TimeSpan.FromMilliseconds(10), TimeSpan.FromDays(1)) ?? TimeSpan.FromSeconds(10)))]);
}
