using EdgeNode.Codec;

namespace EdgeNode.Sensors.Kernel;

/// <summary>This machine's load, memory and, where it has one, temperature.</summary>
internal sealed class SystemSensor(Machine machine) : ISensor
{
    private static readonly Channel Load = new("load");
    private static readonly Channel Memory = new("memory_available", "kB");

    private List<KernelInput> inputs = [];

    public static SensorType Type { get; } =
        new("system", _ => new Driver("this machine", [Load, Memory, new Channel(Quantity.Temperature.Word, Quantity.Temperature.Unit)], context => new SystemSensor(context.Machine)));

    public void Open()
    {
        string loads = machine.Proc("loadavg");
        string memory = machine.Proc("meminfo");
        string zone = machine.Sys("class/thermal/thermal_zone0");
        inputs = [new(Load, () => NumberAfter("", loads)), new(Memory, () => NumberAfter("MemAvailable:", memory))];
        if (Directory.Exists(zone))
        {
            inputs.Add(Thermal.InputOf(zone));
        }
    }

    public void Read(Sample sample) => inputs.ForEach(input => input.AddTo(sample));

    private static decimal NumberAfter(string label, string file)
    {
        string text = KernelFile.Read(file);
        int at = text.IndexOf(label, StringComparison.Ordinal);
        ReadOnlySpan<char> rest = at < 0 ? [] : text.AsSpan(at + label.Length).TrimStart();
        return KernelFile.Parse(rest[..Math.Max(0, rest.IndexOf(' '))].ToString(), file);
    }
}
