using System.Device.I2c;
using EdgeNode.Codec;
using EdgeNode.Core;
using Iot.Device.Adc;

namespace EdgeNode.Sensors.Chips;

/// <summary>The INA219, in the configuration that it has after a reset: up to 320 mV across the shunt, measured all the time.</summary>
internal static class Ina219Chip
{
    private const int ConfigurationAfterReset = 0x399F;
    private const int FirstConversionMilliseconds = 2;
    private const decimal ShuntVoltsPerCount = 0.00001m;
    private const decimal BusVoltsPerCount = 0.004m;
    private const int BusCountMask = 0x1FFF;
    private const int ClippedCount = 32_000;

    private static readonly Measure Voltage = new(new Channel("voltage", "V"), 0, 26, 3);
    private static readonly I2cChip Chip = new("ina219", [.. Enumerable.Range(0x40, 16)], IsConfigured) { Remark = "Set shunt_ohms if the board's resistor is not marked R100." };

    public static SensorType Type { get; } = Chip.ToType(Configure);

    /// <summary>The chip has no id. An INA226 answers at the same addresses, with another value here and other scales.</summary>
    private static bool IsConfigured(I2cDevice device) => I2cChip.ReadWord(device, 0) == ConfigurationAfterReset;

    private static void RequireConfigured(I2cDevice device)
    {
        if (!IsConfigured(device))
        {
            throw new SensorException("The chip is no INA219, or another program has configured it.", "Run 'edgenode probe --scan'.");
        }
    }

    private static Driver Configure(SettingsTable table)
    {
        decimal ohms = table.Number("shunt_ohms") ?? 0.1m;
        if (ohms is < 0.00001m or > 1000)
        {
            throw table.Error("shunt_ohms", "must be from 0.00001 to 1000");
        }

        int decimals = 0;
        for (decimal step = ShuntVoltsPerCount / ohms; step < 1; step *= 10)
        {
            decimals++;
        }

        decimal maxAmperes = (ClippedCount - 1) * ShuntVoltsPerCount / ohms;
        var current = new Measure(new Channel("current", "A"), -maxAmperes, maxAmperes, decimals);
        var power = new Measure(new Channel("power", "W"), -maxAmperes * Voltage.Max, maxAmperes * Voltage.Max, decimals);
        return Chip.Configure(table, [Voltage, current, power], device => Open(device, ohms, current, power));
    }

    private static Action<Sample> Open(I2cDevice device, decimal ohms, Measure current, Measure power)
    {
        var chip = new Ina219(device);
        chip.Reset();
        Thread.Sleep(FirstConversionMilliseconds);
        RequireConfigured(device);
        return sample =>
        {
            // The binding has both signs wrong: it gives a reverse current as a large forward one, and over 16.38 V as negative.
            short shuntCount = (short)(int)decimal.Round((decimal)chip.ReadShuntVoltage().Value / ShuntVoltsPerCount);
            decimal volts = ((int)decimal.Round((decimal)chip.ReadBusVoltage().Value / BusVoltsPerCount) & BusCountMask) * BusVoltsPerCount;
            RequireConfigured(device);
            decimal amperes = shuntCount * ShuntVoltsPerCount / ohms;
            sample.Add(Voltage, volts);
            if (Math.Abs((int)shuntCount) < ClippedCount)
            {
                sample.Add(current, amperes);
            }
            else
            {
                sample.Fail(current.Channel, new Fault("The shunt has 320 mV or more across it, which is beyond the chip's range.", "Use a smaller shunt."));
            }

            if (sample.Faults.Count == 0)
            {
                sample.Add(power, volts * amperes);
            }
            else
            {
                sample.Fail(power.Channel, sample.Faults[0].Fault);
            }
        };
    }
}
