using EdgeNode.Codec;
using EdgeNode.Core;

namespace EdgeNode.Sensors.Pins;

/// <summary>
/// Counts pulses, such as a meter's S0 output. It goes on from the last count in its own stream, so the count needs no file that could
/// disagree with the record, and never runs backwards in it.
/// </summary>
internal sealed class PulseCounter(GpioLine line, SensorContext context) : ISensor
{
    private static readonly Channel Pulses = new("pulses");

    /// <summary>The same number, for the user to scale.</summary>
    private static readonly Channel Total = new("total");

    private long? recordedBefore;
    private long counted;

    public static SensorType Type { get; } = new("pulse", Configure);

    public void Open()
    {
        line.Open(_ => { }, isActive => Interlocked.Add(ref counted, isActive ? 1 : 0));
        recordedBefore ??= context.LastRecorded(Pulses.Name).Round(0).Mantissa;
    }

    public void Read(Sample sample)
    {
        line.Check();
        var count = Value.Number(recordedBefore!.Value + Interlocked.Read(ref counted));
        sample.Add(Pulses, count);
        sample.Add(Total, count);
    }

    public void Close() => line.Dispose();

    private static Driver Configure(SettingsTable table)
    {
        var settings = LineSettings.Read(table, TimeSpan.FromMilliseconds(5));
        return new Driver(settings.Place, [Pulses, Total], context => new PulseCounter(new GpioLine(settings, context), context)) { IsExclusive = true, IsCounter = true, FixedChannel = Pulses.Name };
    }
}
