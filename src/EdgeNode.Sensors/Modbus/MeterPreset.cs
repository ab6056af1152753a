using EdgeNode.Codec;

namespace EdgeNode.Sensors.Modbus;

/// <summary>A meter whose registers are known, and the speed at which it leaves the factory.</summary>
internal sealed record MeterPreset(string Name, int Baud, IReadOnlyList<Register> Registers)
{
    private static readonly Register[] EastronTotals =
    [
        Eastron("frequency", "Hz", 0x46),
        Eastron("import", "kWh", 0x48),
        Eastron("export", "kWh", 0x4A),
        Eastron("total", "kWh", 0x156),
    ];

    public static IReadOnlyList<MeterPreset> All { get; } =
    [
        new("sdm120", 2400, [Eastron("voltage", "V", 0), Eastron("current", "A", 6), Eastron("power", "W", 0xC), Eastron("power_factor", "", 0x1E), .. EastronTotals]),
        new("sdm630", 9600,
        [
            .. Phases("voltage", "V", 0), .. Phases("current", "A", 6), .. Phases("power", "W", 0xC), .. Phases("power_factor", "", 0x1E),
            Eastron("power", "W", 0x34), .. EastronTotals,
        ]),
    ];

    private static Register Eastron(string name, string unit, int address) => new(new Channel(name, unit), Register.ReadInput, address, "float32");

    private static Register[] Phases(string name, string unit, int address) =>
        [Eastron($"{name}_l1", unit, address), Eastron($"{name}_l2", unit, address + 2), Eastron($"{name}_l3", unit, address + 4)];
}
