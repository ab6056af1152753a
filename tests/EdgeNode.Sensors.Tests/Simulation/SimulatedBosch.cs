using System.Diagnostics;

namespace EdgeNode.Sensors.Tests.Simulation;

/// <summary>A BMP280, BME280 or BME680: registers that are reset together, and filled by a forced measurement.</summary>
internal sealed class SimulatedBosch : Chip
{
    private readonly (int Control, int Humidity, int Data) at;
    private readonly Stopwatch sinceReset = new();
    private int pointer;

    private SimulatedBosch(byte id, (int, int, int) at) => (Registers[0xD0], this.at) = (id, at);

    public byte[] Registers { get; } = new byte[256];

    public (int Temperature, int Pressure, int Humidity) Counts { get; set; }

    public bool HeaterIsStable { get; set; } = true;

    /// <summary>The calibration and counts of the example in section 3.12 of the BMP280's datasheet.</summary>
    public static SimulatedBosch Bmp280(byte id = 0x58) => new SimulatedBosch(id, (0xF4, 0xF2, 0xF7)) { Counts = (519_888, 415_148, 30_000) }
        .Words(0x88, 27_504, 26_435, -1_000, 36_477, -10_685, 3_024, 2_855, 140, -7, 15_500, -14_600, 6_000);

    public static SimulatedBosch Bme280(int h5 = 50) => Bmp280(0x60).Bytes(0xA1, 75).Words(0xE1, 362).Bytes(0xE3, 0, 313 >> 4, (313 & 15) | (h5 << 4), h5 >> 4, 30);

    /// <param name="sign">The sign of the calibration numbers that are signed bytes or less.</param>
    public static SimulatedBosch Bme680(int sign = 1) => new SimulatedBosch(0x61, (0x74, 0x72, 0x1F)) { Counts = (495_000, 345_000, 21_000) }
        .Words(0xE9, 26_126, -12_000).Words(0x8A, 26_337).Bytes(0x8C, sign * 3)
        .Words(0x8E, 36_279, -10_450).Bytes(0x92, sign * 88).Words(0x94, 7_245, -120).Bytes(0x98, sign * 40, sign * 30).Words(0x9C, -3_200, -2_500).Bytes(0xA0, 30)
        .Bytes(0xE1, 1_010 >> 4, (1_010 << 4) | (780 & 15), 780 >> 4, 0, 45, 20, 120, -100)
        .Bytes(0xED, -30, 18).Bytes(0x00, 44, 0, 0x10, 0, sign << 4);

    public void LosePower() => Bytes(at.Control, 0).Bytes(at.Humidity, 0).Bytes(at.Data, 0x80, 0, 0, 0x80, 0, 0, 0x80, 0);

    public override void Write(ReadOnlySpan<byte> bytes)
    {
        pointer = sinceReset is { IsRunning: true, ElapsedMilliseconds: < 2 } ? throw NoAcknowledge() : bytes[0];
        if (bytes is [0xE0, 0xB6])
        {
            LosePower();
            sinceReset.Restart();
        }
        else if (bytes is [_, byte value])
        {
            Registers[pointer] = value;
            if (pointer == at.Control && (value & 3) is 1 or 2)
            {
                Measure(value);
            }
        }
    }

    public override void Read(Span<byte> bytes) => Registers.AsSpan(pointer, bytes.Length).CopyTo(bytes);

    private void Measure(int control)
    {
        int pressure = (control & 0x1C) == 0 ? 0x80000 : Counts.Pressure;
        int temperature = (control & 0xE0) == 0 ? 0x80000 : Counts.Temperature;
        int humidity = (Registers[at.Humidity] & 7) == 0 ? 0x8000 : Counts.Humidity;
        Bytes(at.Data, pressure >> 12, pressure >> 4, pressure << 4, temperature >> 12, temperature >> 4, temperature << 4, humidity >> 8, humidity).Bytes(at.Control, control & ~3);

        // A gas count of 600 in range 5, valid only if it was asked for.
        Bytes(0x2A, 600 >> 2, (600 << 6) | ((Registers[0x71] & 0x10) << 1) | (HeaterIsStable ? 0x10 : 0) | 5);
    }

    private SimulatedBosch Words(int register, params int[] words) => Bytes(register, [.. words.SelectMany(word => new[] { word, word >> 8 })]);

    private SimulatedBosch Bytes(int register, params int[] bytes)
    {
        Array.ConvertAll(bytes, value => (byte)value).CopyTo(Registers, register);
        return this;
    }
}
