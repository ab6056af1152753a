namespace EdgeNode.Sensors.Kernel;

/// <summary>The kernel's industrial I/O devices. A DHT22 is one: its pulses are too short to time from user space.</summary>
internal static class Iio
{
    private const string Prefix = "in_";

    private static readonly Quantity[] Quantities =
    [
        Quantity.Temperature,
        new("humidityrelative", "humidity", "%", 0.001m),
        new("pressure", "pressure", "hPa", 10),
        new("voltage", "voltage", "V", 0.001m),
        new("current", "current", "A", 0.001m),
        new("power", "power", "W", 0.001m),
        new("energy", "energy", "J", 1),
        new("resistance", "resistance", "Ω", 1),
        new("illuminance", "illuminance", "lx", 1),
        new("concentration", "concentration", "ppm", 10_000),
        new("massconcentration", "massconcentration", "µg/m³", 1),
        new("distance", "distance", "m", 1),
        new("accel", "accel", "m/s²", 1),
        new("anglvel", "anglvel", "rad/s", 1),
        new("magn", "magn", "G", 1),
    ];

    public static SensorType Type { get; } = new DeviceClass("iio", "bus/iio/devices", "iio:device*", "name", Quantities, InputsOf).Type;

    private static IEnumerable<KernelInput> InputsOf(string folder) => Machine.List(folder, Prefix + "*_input").Concat(Machine.List(folder, Prefix + "*_raw"))
        .Select(file => Path.GetFileName(file)[Prefix.Length..])
        .Select(file => file[..Math.Max(0, file.LastIndexOf('_'))])
        .Where(name => Quantity.WordOf(name).Length > 0)
        .Distinct()
        .Select(name => InputOf(folder, name));

    private static KernelInput InputOf(string folder, string name)
    {
        string word = Quantity.WordOf(name);
        Quantity quantity = Array.Find(Quantities, known => known.KernelWord == word) ?? new Quantity(word, word, "", 1);
        string stem = Path.Combine(folder, Prefix + name);
        string device = KernelFile.Find(Path.Combine(folder, "name")) ?? "";
        if (Path.Exists(stem + "_input"))
        {
            return quantity.Input(name, () => IioUnits.Correct(device, word, KernelFile.Number(stem + "_input"), null));
        }

        // Without a scale the number is a count, in no unit. Both files are read each time, because some drivers change their range.
        (string? scale, string? offset) = (Attribute(folder, name, "scale"), Attribute(folder, name, "offset"));
        decimal Count() => KernelFile.Number(stem + "_raw") + (offset is null ? 0 : IioUnits.TrimZeros(KernelFile.Number(offset)));
        if (scale is null)
        {
            return (quantity with { Unit = "", Factor = 1 }).Input(name, Count);
        }

        return quantity.Input(name, () =>
        {
            decimal count = Count();
            decimal step = IioUnits.TrimZeros(KernelFile.Number(scale));
            return IioUnits.Correct(device, word, count * step, step);
        });
    }

    /// <summary>The input's own file, or else the one that it shares with its type, with all inputs, or with the device.</summary>
    private static string? Attribute(string folder, string name, string attribute)
    {
        string type = string.Join('-', name.Split('_')[0].Split('-').Select(Quantity.WordOf));
        string[] files = [$"{Prefix}{name}_{attribute}", $"{Prefix}{type}_{attribute}", Prefix + attribute, attribute];
        return files.Select(file => Path.Combine(folder, file)).FirstOrDefault(Path.Exists);
    }
}
