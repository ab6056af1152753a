using EdgeNode.Core;
using EdgeNode.Sensors.Serial;

namespace EdgeNode.Sensors.Modbus;

/// <summary>A Modbus device, over TCP or a serial line. It is only ever asked for holding and input registers.</summary>
internal sealed class ModbusSensor(byte unit, IReadOnlyList<Register> registers, Func<CancellationToken, IModbusLink> connect) : ISensor
{
    public const int MaxRegisters = 128;

    private const int UsualPort = 502;
    private const int UsualBaud = 9600;
    private const int MaxSerialUnit = 247;

    private readonly List<ReadRequest> requests = ReadRequest.Cover(unit, registers);

    public static SensorType Type { get; } = new("modbus", Configure);

    public void Read(Sample sample)
    {
        using IModbusLink link = connect(sample.Abandoned);
        List<byte[]> replies = [];
        foreach (ReadRequest request in requests)
        {
            sample.Abandoned.ThrowIfCancellationRequested();
            replies.Add(link.Exchange(request));
        }

        foreach (Register register in registers)
        {
            int index = requests.FindIndex(request => request.Holds(register));
            requests[index].AddTo(sample, register, replies[index]);
        }
    }

    private static Driver Configure(SettingsTable table)
    {
        string? presetName = table.Choice("preset", [.. MeterPreset.All.Select(known => known.Name)]);
        MeterPreset? preset = MeterPreset.All.FirstOrDefault(known => known.Name == presetName);
        IReadOnlyList<Register> registers = ReadRegisters(table, preset);
        string address = table.RequiredText("address");

        // On a serial line, unit 0 is a broadcast that nobody answers.
        bool isSerial = address.StartsWith('/');
        byte unit = (byte)(table.Whole("unit", isSerial ? 1 : 0, isSerial ? MaxSerialUnit : byte.MaxValue) ?? 1);
        Func<TimeSpan, CancellationToken, IModbusLink> connect;
        if (isSerial)
        {
            SerialSettings line = new SerialSettings(address, preset?.Baud ?? UsualBaud).With(table);
            connect = (replyTimeout, abandoned) => RtuLink.WaitForTurn(line, replyTimeout, abandoned);
        }
        else
        {
            Uri server = Uri.TryCreate(address, UriKind.Absolute, out Uri? uri) && uri is { Scheme: "tcp", Host.Length: > 0, Port: not 0, UserInfo: "", PathAndQuery: "/" or "" }
                ? uri
                : throw table.Error("address", "must be like \"tcp://192.168.1.50:502\", or a serial device such as \"/dev/ttyUSB0\"");
            connect = (replyTimeout, abandoned) => TcpLink.Connect(server.DnsSafeHost, server.Port < 0 ? UsualPort : server.Port, replyTimeout, abandoned);
        }

        ISensor Create(SensorContext context) => new ModbusSensor(unit, registers, abandoned => connect(ReplyTimeout(context.Timeout), abandoned));
        return new Driver($"Modbus unit {unit} at {address}", [.. registers.Select(register => register.Channel)], Create) { DefaultTimeout = TimeSpan.FromSeconds(10) };
    }

    private static IReadOnlyList<Register> ReadRegisters(SettingsTable table, MeterPreset? preset)
    {
        SettingsTable entries = table.Table("registers");
        List<Register> own = [.. entries.Keys.Select(name => Register.Read(entries, name))];
        return (preset, own.Count) switch
        {
            (null, 0) => throw table.Error("preset", "or 'registers' is required here"),
            (not null, > 0) => throw table.Error("registers", "cannot go with 'preset'. Use a second source for more registers"),
            (_, > MaxRegisters) => throw table.Error("registers", $"has more than the limit of {MaxRegisters}"),
            _ => preset?.Registers ?? own,
        };
    }

    /// <summary>A second, or a tenth of a long time-out, or a quarter of a short one. The rest is for other requests, and other sources on the line.</summary>
    private static TimeSpan ReplyTimeout(TimeSpan timeout) =>
        TimeSpan.FromMilliseconds((long)Math.Clamp(1000, timeout.TotalMilliseconds / 10, timeout.TotalMilliseconds / 4));
}
