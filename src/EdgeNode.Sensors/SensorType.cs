using EdgeNode.Core;
using EdgeNode.Sensors.Chips;
using EdgeNode.Sensors.Kernel;
using EdgeNode.Sensors.Modbus;
using EdgeNode.Sensors.Pins;
using EdgeNode.Sensors.Serial;

namespace EdgeNode.Sensors;

/// <summary>A value of <c>type</c>.</summary>
/// <param name="Name">The value.</param>
/// <param name="Configure">Reads the type's own keys.</param>
/// <param name="Find">Tells a scan of those that are attached, if they can be found.</param>
internal sealed record SensorType(string Name, Func<SettingsTable, Driver> Configure, Action<Scan>? Find = null)
{
    /// <summary>A scan asks in this order, so of the chips that share an address, those that a foreign command could upset come first.</summary>
    public static IReadOnlyList<SensorType> All { get; } =
    [
        Bosch.Bme280Type,
        Bosch.Bmp280Type,
        Bosch.Bme680Type,
        Ina219Chip.Type,
        Ads1115Chip.Type,
        Sht4xChip.Type,
        Sht3xChip.Type,
        Aht20Chip.Type,
        Scd4xChip.Type,
        Bh1750Chip.Type,
        Mcp3008Chip.Type,
        Max31865Chip.Type,
        ModbusSensor.Type,
        Dsmr.Type,
        Pms5003.Type,
        Sds011.Type,
        Contact.Type,
        PulseCounter.Type,
        Ds18b20.Type,
        Iio.Type,
        Hwmon.Type,
        Thermal.Type,
        SystemSensor.Type,
        ExecSensor.Type,
    ];
}
