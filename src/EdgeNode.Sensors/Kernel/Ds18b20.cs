using System.Buffers.Binary;
using EdgeNode.Core;

namespace EdgeNode.Sensors.Kernel;

/// <summary>The DS18B20, through the kernel's 1-Wire driver. It reads the scratchpad, since only that tells a fault from a temperature.</summary>
internal sealed class Ds18b20(Machine machine, string? id) : ISensor
{
    private const string Family = "28-";
    private const int ScratchpadBytes = 9;
    private const short PowerOnCount = 85 * 16;

    /// <summary>Byte 6 after power-on. A conversion that really finds 85 °C leaves 0x10 there.</summary>
    private const byte PowerOnMark = 0x0C;

    private static readonly Measure Temperature = Measure.Temperature(-55, 125, decimals: 4);

    private string file = "";

    public static SensorType Type { get; } = new("ds18b20", Configure, scan => Ids(scan.Machine).ForEach(id => scan.Try(() => scan.Add("ds18b20", id, [("id", id)]))));

    public void Open()
    {
        List<string> ids = Ids(machine);
        string found = ids.FindAll(other => id is null || other == id) switch
        {
            [var one] => one,
            [] => throw new SensorException(
                ids.Count == 0 ? "No probe is on the 1-Wire bus." : $"It is not on the 1-Wire bus, which has {string.Join(", ", ids)}.",
                "Check its wiring, and the resistor of 4.7 kΩ between data and 3.3 V."),
            _ => throw new SensorException($"The 1-Wire bus has several probes: {string.Join(", ", ids)}.", "Set 'id' to one of them."),
        };
        file = machine.Sys($"bus/w1/devices/{found}/w1_slave");
    }

    public void Read(Sample sample)
    {
        string[] words = KernelFile.Read(file).Split('\n')[0].Split(' ', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        if (words is not [.., ":", _, "YES"] || words.Length != ScratchpadBytes + 3)
        {
            throw new SensorException(words switch
            {
                [.., "NO"] => "Its answer fails its checksum.",

                // A current kernel gives an empty file where an older one said NO.
                [] => "Its answer fails its checksum, or none came: the kernel gives nothing for either.",
                _ => "The kernel's file for it cannot be understood.",
            });
        }

        byte[] scratchpad = Convert.FromHexString(string.Concat(words[..ScratchpadBytes]));
        short count = BinaryPrimitives.ReadInt16LittleEndian(scratchpad);
        if (!scratchpad.AsSpan().ContainsAnyExcept((byte)0))
        {
            throw new SensorException("Its answer is all zeros, as from a data line that is broken or shorted.");
        }

        if (count == PowerOnCount && scratchpad[6] == PowerOnMark)
        {
            throw new SensorException("It lost power while measuring, and gave its starting value of 85 °C.", "Check its power, and give it 3.3 V on a wire of its own.");
        }

        // Below twelve bits of resolution, the lowest bits are undefined.
        int undefinedBits = 3 - ((scratchpad[4] >> 5) & 3);
        sample.Add(Temperature, (count >> undefinedBits << undefinedBits) / 16m);
    }

    private static Driver Configure(SettingsTable table)
    {
        string? id = table.Text("id")?.ToLowerInvariant();
        if (id is not null && (!id.StartsWith(Family, StringComparison.Ordinal) || id == Family || !id[Family.Length..].All(char.IsAsciiHexDigit)))
        {
            throw table.Error("id", "must be like \"28-0316a2795bff\". 'edgenode probe --scan' prints it");
        }

        return new Driver(id is null ? "the 1-Wire bus" : $"1-Wire id {id}", [Temperature.Channel], context => new Ds18b20(context.Machine, id)) { DefaultTimeout = TimeSpan.FromSeconds(10) };
    }

    private static List<string> Ids(Machine machine) => Directory.Exists(machine.Sys("bus/w1/devices"))
        ? [.. Machine.List(machine.Sys("bus/w1/devices"), Family + "*").Select(folder => Path.GetFileName(folder))]
        : throw new SensorException($"1-Wire is off: there is no {machine.Sys("bus/w1/devices")}.", "Run 'sudo raspi-config nonint do_onewire 0', and reboot.");
}
