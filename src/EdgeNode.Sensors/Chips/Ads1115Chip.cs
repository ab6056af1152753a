using System.Device.I2c;
using EdgeNode.Core;
using Iot.Device.Ads1115;

namespace EdgeNode.Sensors.Chips;

/// <summary>The ADS1115 converter, one conversion for each input and read.</summary>
internal static class Ads1115Chip
{
    private const int FullScaleCount = 32_768;

    // Both are in the order of the chip's own numbers for them.
    private static readonly string[] Inputs = ["a0-a1", "a0-a3", "a1-a3", "a2-a3", "a0", "a1", "a2", "a3"];
    private static readonly decimal[] FullScales = [6.144m, 4.096m, 2.048m, 1.024m, 0.512m, 0.256m];

    /// <summary>The chip has no id, but thresholds that nothing else at these addresses has.</summary>
    private static readonly I2cChip Chip = new("ads1115", [0x48, 0x49, 0x4A, 0x4B], device => I2cChip.ReadWord(device, 2) == 0x8000 && I2cChip.ReadWord(device, 3) == 0x7FFF)
    {
        Remark = "List the inputs that are wired, as in inputs = [\"a0\", \"a1\"].",
    };

    public static SensorType Type { get; } = Chip.ToType(Configure);

    private static Driver Configure(SettingsTable table)
    {
        int range = Array.IndexOf(FullScales, table.Number("full_scale") ?? 4.096m);
        decimal voltsPerCount = range >= 0 ? FullScales[range] / FullScaleCount : throw table.Error("full_scale", "must be 6.144, 4.096, 2.048, 1.024, 0.512 or 0.256");
        var inputs = AnalogInputs.Read(table, Inputs, FullScales[range], voltsPerCount.Scale);
        return Chip.Configure(table, inputs.Select(input => input.Measure), device => Open(device, range, voltsPerCount, inputs));
    }

    private static Action<Sample> Open(I2cDevice device, int range, decimal voltsPerCount, List<(int Index, Measure Measure)> inputs)
    {
        var chip = new Ads1115(device, (InputMultiplexer)inputs[0].Index, (MeasuringRange)range, DataRate.SPS128, DeviceMode.PowerDown);
        return sample =>
        {
            foreach ((int index, Measure input) in inputs)
            {
                short count = chip.ReadRaw((InputMultiplexer)index);

                // A chip that restarts during a conversion looks as if it had finished one, with a count of zero.
                if (I2cChip.ReadWord(device, 1) >> 8 != (0x81 | (index << 4) | (range << 1)))
                {
                    throw new SensorException("It has restarted, is no ADS1115, or another program is using it.");
                }

                AnalogInputs.Add(sample, input, count * voltsPerCount, count is short.MinValue or short.MaxValue, "Raise 'full_scale', or divide the voltage.");
            }
        };
    }
}
