using EdgeNode.Core;

namespace EdgeNode.Sensors.Serial;

internal enum Parity
{
    None,
    Even,
    Odd,
}

/// <summary>A serial device, and how characters are sent on it.</summary>
internal sealed record SerialSettings(string Path, int Baud, int DataBits = 8, Parity Parity = Parity.None, int StopBits = 1)
{
    public string Place => $"serial port {Path}";

    /// <summary>The key <c>address</c>, for a sensor that has one speed.</summary>
    public static string ReadPath(SettingsTable table) => table.Text("address") is ['/', ..] path
        ? path
        : throw table.Error("address", "must be a serial device, such as \"/dev/serial0\" or one in /dev/serial/by-id");

    /// <summary>These settings with the keys <c>baud</c>, <c>parity</c> and <c>stop_bits</c> applied.</summary>
    public SerialSettings With(SettingsTable table)
    {
        int baud = (int)(table.Whole("baud", 1, int.MaxValue) ?? Baud);
        if (!SerialPort.SpeedCodes.ContainsKey(baud))
        {
            throw table.Error("baud", $"must be one of: {string.Join(", ", SerialPort.SpeedCodes.Keys)}");
        }

        return this with
        {
            Baud = baud,
            Parity = table.Choice("parity", "none", "even", "odd") switch { "none" => Parity.None, "even" => Parity.Even, "odd" => Parity.Odd, _ => Parity },
            StopBits = (int)(table.Whole("stop_bits", 1, 2) ?? StopBits),
        };
    }
}
