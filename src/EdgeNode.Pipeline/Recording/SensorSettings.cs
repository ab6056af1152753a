using EdgeNode.Core;
using EdgeNode.Sensors;

namespace EdgeNode.Pipeline.Recording;

/// <summary>The <c>[[source]]</c> tables of local sensors, and the machine that they are attached to.</summary>
internal sealed record SensorSettings(IReadOnlyList<SensorSource> Sources, Machine Machine)
{
    public static SensorSettings Read(IReadOnlyList<SettingsTable> sources) => new(SensorSource.ReadAll(sources), new Machine());
}
