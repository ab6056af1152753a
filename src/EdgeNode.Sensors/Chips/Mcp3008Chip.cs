using System.Device.Spi;
using EdgeNode.Core;
using Iot.Device.Adc;

namespace EdgeNode.Sensors.Chips;

/// <summary>The MCP3008 converter, on SPI. Nothing on that bus says that a chip is there, so a scan cannot find it.</summary>
internal sealed class Mcp3008Chip(Machine machine, SpiConnectionSettings settings, decimal referenceVolts, List<(int Index, Measure Measure)> inputs) : ISensor
{
    private const int Counts = 1024;
    private const int Decimals = 4;

    /// <summary>The datasheet allows 1.35 MHz at the lowest supply.</summary>
    private const int ClockHertz = 1_000_000;

    private SpiDevice? device;

    public static SensorType Type { get; } = new("mcp3008", Configure);

    public void Open() => device = machine.OpenSpi(settings);

    public void Read(Sample sample)
    {
        foreach ((int index, Measure input) in inputs)
        {
            int count = Convert(index);
            AnalogInputs.Add(sample, input, count * referenceVolts / Counts, count == Counts - 1, "Divide the voltage, so that it stays below the reference.");
        }
    }

    public void Close() => device?.Dispose();

    private static Driver Configure(SettingsTable table)
    {
        SpiConnectionSettings settings = SpiKeys.Read(table, ClockHertz, SpiMode.Mode0);
        decimal referenceVolts = table.Number("reference") ?? 3.3m;
        if (referenceVolts is < 0.25m or > 5.5m)
        {
            throw table.Error("reference", "must be the voltage on the pin VREF, from 0.25 to 5.5");
        }

        var inputs = AnalogInputs.Read(table, [.. Enumerable.Range(0, 8).Select(index => $"a{index}")], referenceVolts, Decimals);
        return new Driver(SpiKeys.Place(settings), [.. inputs.Select(input => input.Measure.Channel)], context => new Mcp3008Chip(context.Machine, settings, referenceVolts, inputs));
    }

    private int Convert(int input)
    {
        try
        {
            return new Mcp3008(device!).Read(input);
        }
        catch (InvalidOperationException)
        {
            throw new SensorException("It does not answer: the bit before its count is not zero.");
        }
    }
}
