using System.Device.Gpio;
using EdgeNode.Core;

namespace EdgeNode.Sensors.Pins;

/// <summary>The keys that say which line to watch, and how.</summary>
internal sealed record LineSettings(int? Chip, int Pin, PinMode Mode, bool IsActiveHigh, TimeSpan Debounce)
{
    public string Place => Chip is null ? $"GPIO {Pin}" : $"GPIO {Pin} of chip {Chip}";

    public static LineSettings Read(SettingsTable table, TimeSpan defaultDebounce)
    {
        PinMode mode = table.Choice("pull", "up", "down", "none") switch { "down" => PinMode.InputPullDown, "none" => PinMode.Input, _ => PinMode.InputPullUp };
        return new LineSettings(
            ReadChip(table),
            ReadPin(table),
            mode,
            table.Choice("active", "low", "high") is { } active ? active == "high" : mode == PinMode.InputPullDown,
            table.Duration("debounce", TimeSpan.Zero, TimeSpan.FromSeconds(10)) ?? defaultDebounce);
    }

    public static int? ReadChip(SettingsTable table) => (int?)table.Whole("chip", 0, 255);

    public static int ReadPin(SettingsTable table) =>
        (int)(table.Whole("pin", 0, 511) ?? throw table.Error("pin", "is required here: the GPIO number, not the place on the header"));
}
