using System.Globalization;
using System.Text;
using EdgeNode.Codec;
using EdgeNode.Formats;

namespace EdgeNode.Sensors.Serial;

/// <summary>The lines of a telegram, such as <c>1-0:1.8.1(000004.426*kWh)</c>, as channels with the meter's own digits and units.</summary>
internal static class DsmrTelegram
{
    private const int MBusChannels = 4;

    /// <summary>OBIS codes and their channels. Other lines are left out, the meter's serial number among them.</summary>
    private static readonly (string Code, string Channel)[] Electricity =
    [
        ("1-0:1.8.0", "import"), ("1-0:1.8.1", "import_1"), ("1-0:1.8.2", "import_2"),
        ("1-0:2.8.0", "export"), ("1-0:2.8.1", "export_1"), ("1-0:2.8.2", "export_2"),
        ("0-0:96.14.0", "tariff"), ("1-0:1.7.0", "power_import"), ("1-0:2.7.0", "power_export"),
        ("1-0:32.7.0", "voltage_l1"), ("1-0:52.7.0", "voltage_l2"), ("1-0:72.7.0", "voltage_l3"),
        ("1-0:31.7.0", "current_l1"), ("1-0:51.7.0", "current_l2"), ("1-0:71.7.0", "current_l3"),
    ];

    public static void Read(ReadOnlySpan<byte> telegram, Sample sample)
    {
        Dictionary<string, string[]> lines = Split(telegram);
        foreach ((string code, string name) in Electricity)
        {
            if (lines.TryGetValue(code, out string[]? values))
            {
                AddNumber(sample, name, values is [var one] ? one : "");
            }
        }

        for (int channel = 1; channel <= MBusChannels; channel++)
        {
            AddMBusMeter(sample, lines, channel);
        }

        if (sample.Fields.Count == 0)
        {
            throw new SensorException("Its telegram has none of the lines that are read.", "Check that the meter's P1 port is turned on and not encrypted.");
        }
    }

    /// <summary>Each line's code, and the texts in its brackets. Before version 4, the gas reading goes on in a line with no code.</summary>
    private static Dictionary<string, string[]> Split(ReadOnlySpan<byte> telegram)
    {
        Dictionary<string, string[]> lines = [];
        foreach (string line in Encoding.ASCII.GetString(telegram).Replace("\r", "", StringComparison.Ordinal).Replace("\n(", "(", StringComparison.Ordinal).Split('\n'))
        {
            int open = line.IndexOf('(', StringComparison.Ordinal);
            if (open > 0)
            {
                // A line that is cut short, or comes twice, has no value that can be trusted.
                string code = line[..open];
                lines[code] = line[^1] == ')' && !lines.ContainsKey(code) ? line[(open + 1)..^1].Split(")(") : [];
            }
        }

        return lines;
    }

    /// <summary>A gas, water or heat meter that reports through this one, every five minutes or every hour.</summary>
    private static void AddMBusMeter(Sample sample, Dictionary<string, string[]> lines, int channel)
    {
        string[]? Line(string code) => lines.GetValueOrDefault($"0-{channel}:{code}");
        if ((Line("24.2.1") ?? Line("24.2.3") ?? Line("24.3.0")) is not { } values)
        {
            return;
        }

        string medium = Line("24.1.0")?.FirstOrDefault()?.TrimStart('0') switch { "3" => "gas", "4" => "heat", "7" => "water", _ => "mbus" };
        string name = medium == "mbus" || sample.Fields.Any(field => field.Channel.Name == medium) ? $"{medium}_{channel}" : medium;
        AddNumber(sample, name, values switch { [_, var number] => number, [_, _, _, _, _, var unit, var number] => $"{number}*{unit}", _ => "" });
        sample.Add(new Channel($"{name}_time"), LocalTime(values.FirstOrDefault() ?? ""));
    }

    private static void AddNumber(Sample sample, string name, string text)
    {
        string[] parts = text.Split('*');
        string unit = parts is [_, var given] ? given.Replace("m3", "m³", StringComparison.Ordinal) : "";
        if (parts.Length <= 2 && Names.UnitProblem(unit) is null
            && decimal.TryParse(parts[0], NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out decimal number))
        {
            sample.Add(new Channel(name, unit), Value.FromDecimal(number));
        }
        else
        {
            sample.Fail(new Channel(name), new Fault($"Its line for {name} holds no number.", "Check the meter, or name the channel in 'ignore'."));
        }
    }

    /// <summary><c>170102161005W</c> as "2017-01-02 16:10:05 W". The letter is for winter or summer time.</summary>
    private static Value LocalTime(string text) => text.Length >= 12 && text[..12].All(char.IsAsciiDigit) && text[12..] is "" or "W" or "S"
        ? Value.FromText($"20{text[..2]}-{text[2..4]}-{text[4..6]} {text[6..8]}:{text[8..10]}:{text[10..12]} {text[12..]}".TrimEnd())
        : Value.Missing;
}
