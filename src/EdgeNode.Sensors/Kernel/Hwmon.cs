namespace EdgeNode.Sensors.Kernel;

/// <summary>The kernel's hardware monitors.</summary>
internal static class Hwmon
{
    private const string Suffix = "_input";

    private static readonly Quantity[] Quantities =
    [
        Quantity.Temperature,
        new("humidity", "humidity", "%", 0.001m),
        new("in", "voltage", "V", 0.001m),
        new("curr", "current", "A", 0.001m),
        new("power", "power", "W", 0.000001m),
        new("energy", "energy", "J", 0.000001m),
        new("fan", "fan", "rpm", 1),
    ];

    public static SensorType Type { get; } = new DeviceClass("hwmon", "class/hwmon", "hwmon*", "name", Quantities, InputsOf).Type;

    private static IEnumerable<KernelInput> InputsOf(string folder) =>
        from quantity in Quantities
        from file in Machine.List(folder, $"{quantity.KernelWord}*{Suffix}")
        let name = Path.GetFileName(file)[..^Suffix.Length]
        where Quantity.WordOf(name) == quantity.KernelWord
        select quantity.Input(name, () => Read(file, Path.Combine(folder, name + "_fault")));

    /// <summary>With an open or shorted probe, many drivers raise this flag and still give a number.</summary>
    private static decimal Read(string file, string faultFile) =>
        KernelFile.Find(faultFile) is null or "0" ? KernelFile.Number(file) : throw new IOException("the driver reports a fault");
}
