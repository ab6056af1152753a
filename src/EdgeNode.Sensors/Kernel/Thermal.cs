namespace EdgeNode.Sensors.Kernel;

/// <summary>The kernel's thermal zones.</summary>
internal static class Thermal
{
    public static SensorType Type { get; } = new DeviceClass("thermal", "class/thermal", "thermal_zone*", "type", [Quantity.Temperature], zone => [InputOf(zone)]).Type;

    public static KernelInput InputOf(string zone)
    {
        string file = Path.Combine(zone, "temp");
        return Quantity.Temperature.Input("temp", () => KernelFile.Number(file));
    }
}
