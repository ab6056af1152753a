using EdgeNode.Codec;

namespace EdgeNode.Sources.Sensors;

/// <summary>This machine's load, memory and, where it has one, temperature.</summary>
internal sealed class SystemSensor
{
    private const string Thermal = "/sys/class/thermal/thermal_zone0/temp";

    private readonly bool hasTemperature = File.Exists(Thermal);

    public IReadOnlyList<Field> Read()
    {
        List<Field> fields =
        [
            new(new Channel("load"), Number(() => File.ReadAllText("/proc/loadavg").Split(' ')[0])),
            new(new Channel("memory_available", "kB"), Number(() => File.ReadLines("/proc/meminfo")
                .FirstOrDefault(line => line.StartsWith("MemAvailable:", StringComparison.Ordinal))?.Split(' ', StringSplitOptions.RemoveEmptyEntries)[1])),
        ];
        if (hasTemperature)
        {
            fields.Add(new(new Channel("temperature", "°C"), Number(() => File.ReadAllText(Thermal).Trim() + "e-3")));
        }

        return fields;
    }

    private static Value Number(Func<string?> read)
    {
        try
        {
            return Value.TryParseNumber(read(), out Value value) ? value : Value.Failed;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return Value.Failed;
        }
    }
}
