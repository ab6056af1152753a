namespace EdgeNode.Sensors.Tests.Simulation;

/// <summary>One of Texas Instruments' chips, whose registers have sixteen bits and a pointer that stays.</summary>
internal sealed class SimulatedConverter(int[] registers, Action<int[], int, int> write) : Chip
{
    private int pointer;

    public int[] Registers => registers;

    public static SimulatedConverter Ina219(int shunt, int bus, int configurationAfterReset = 0x399F) => new(
        [configurationAfterReset, shunt, bus, 0, 0, 0],
        (registers, pointer, value) => registers[pointer] = pointer == 0 && value >= 0x8000 ? configurationAfterReset : value);

    /// <param name="volts">The voltage of each pin, or null when the chip restarts instead of converting.</param>
    public static SimulatedConverter Ads1115(Func<decimal[]?> volts) => new(
        [0, 0x8583, 0x8000, 0x7FFF],
        (registers, pointer, value) =>
        {
            registers[pointer] = value;
            if (pointer == 1 && value >= 0x8000)
            {
                (registers[0], registers[1]) = volts() is { } pins ? (Convert(pins, (value >> 12) & 7, (value >> 9) & 7), value) : (0, 0x8583);
            }
        });

    public override void Write(ReadOnlySpan<byte> bytes)
    {
        pointer = bytes[0] % registers.Length;
        if (bytes is [_, byte high, byte low])
        {
            write(registers, pointer, (high << 8) | low);
        }
    }

    public override void Read(Span<byte> bytes)
    {
        for (int i = 0; i < bytes.Length; i++)
        {
            bytes[i] = (byte)(i % 2 == 0 ? registers[pointer] >> 8 : registers[pointer]);
        }
    }

    private static int Convert(decimal[] pins, int input, int gain)
    {
        decimal across = input switch { 0 => pins[0] - pins[1], < 4 => pins[input - 1] - pins[3], _ => pins[input - 4] };
        decimal fullScale = gain == 0 ? 6.144m : 8.192m / (1 << gain);
        return (int)Math.Clamp(Math.Floor(across / fullScale * 32_768), short.MinValue, short.MaxValue) & 0xFFFF;
    }
}
