using EdgeNode.Codec;
using EdgeNode.Core;

namespace EdgeNode.Sensors.Chips;

/// <summary>What the converters share. Each input is a channel in volts.</summary>
internal static class AnalogInputs
{
    /// <summary>The key <c>inputs</c>, as places in <paramref name="known"/>. An input that is not wired floats, so only a0 is assumed.</summary>
    public static List<(int Index, Measure Measure)> Read(SettingsTable table, string[] known, decimal maxVolts, int decimals) =>
    [
        .. table.Texts("inputs").DefaultIfEmpty("a0").Distinct().Select(name => known.Contains(name)
            ? (Array.IndexOf(known, name), new Measure(new Channel(name, "V"), -maxVolts, maxVolts, decimals))
            : throw table.Error("inputs", $"cannot have \"{name}\". The inputs are: {string.Join(", ", known.Order())}")),
    ];

    /// <summary>The last count of a converter stands for any voltage beyond it too.</summary>
    public static void Add(Sample sample, Measure input, decimal volts, bool isClipped, string remedy)
    {
        if (isClipped)
        {
            sample.Fail(input.Channel, new Fault($"Its input {input.Channel.Name} is at or beyond the end of its range.", remedy));
        }
        else
        {
            sample.Add(input, volts);
        }
    }
}
