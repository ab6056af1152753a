using System.Device.I2c;
using EdgeNode.Codec;
using Iot.Device.Bh1750fvi;

namespace EdgeNode.Sensors.Chips;

/// <summary>The BH1750 light sensor.</summary>
internal static class Bh1750Chip
{
    private const int MeasureMilliseconds = 180;

    /// <summary>The range ends just short of the highest count, which stands for any brighter light too.</summary>
    private static readonly Measure Illuminance = new(new Channel("illuminance", "lx"), 0, 54_612, 0);

    public static SensorType Type { get; } =
        new I2cChip("bh1750", [0x23, 0x5C], Answers) { Remark = I2cChip.HasNoId }.ToType([Illuminance], Open);

    private static bool Answers(I2cDevice device)
    {
        device.Read(stackalloc byte[2]);
        return true;
    }

    private static Action<Sample> Open(I2cDevice device)
    {
        var chip = new Bh1750fvi(device, MeasuringMode.OneTimeHighResolutionMode);
        return sample =>
        {
            // The binding starts a measurement and at once returns the one before, which after power-on is darkness.
            _ = chip.Illuminance;
            Thread.Sleep(MeasureMilliseconds);
            sample.Add(Illuminance, (decimal)chip.Illuminance.Value);
        };
    }
}
