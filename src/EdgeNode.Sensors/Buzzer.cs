using System.Device.Gpio;
using EdgeNode.Core;
using EdgeNode.Sensors.Pins;

namespace EdgeNode.Sensors;

/// <summary>The keys that say which line drives a buzzer.</summary>
internal sealed record BuzzerSettings(int? Chip, int Pin, bool IsActiveHigh)
{
    public static BuzzerSettings Read(SettingsTable table) =>
        new(LineSettings.ReadChip(table), LineSettings.ReadPin(table), table.Choice("active", "low", "high") != "low");
}

/// <summary>An output for a buzzer with its own oscillator, a lamp or a relay. The line is taken at the first use.</summary>
internal sealed class Buzzer(BuzzerSettings settings, Machine machine) : IDisposable
{
    private readonly Lock gate = new();
    private GpioController? controller;

    /// <exception cref="IOException">The line cannot be driven. The next call takes it anew.</exception>
    public void Set(bool isOn)
    {
        PinValue level = isOn == settings.IsActiveHigh;
        lock (gate)
        {
            try
            {
                if (controller is null)
                {
                    controller = GpioChip.Open(machine, settings.Chip);
                    controller.OpenPin(settings.Pin, PinMode.Output, level);
                }

                controller.Write(settings.Pin, level);
            }
            catch (Exception error) when (error is IOException or InvalidOperationException or ArgumentException or UnauthorizedAccessException)
            {
                controller?.Dispose();
                controller = null;
                throw new IOException($"GPIO {settings.Pin} cannot be driven. {error.Message}");
            }
        }
    }

    /// <summary>A line that is let go keeps its level on a Raspberry Pi, so the buzzer is turned off first.</summary>
    public void Dispose()
    {
        lock (gate)
        {
            try
            {
                controller?.Write(settings.Pin, !settings.IsActiveHigh);
            }
            catch (IOException)
            {
                // The chip has gone, and the line with it.
            }

            controller?.Dispose();
            controller = null;
        }
    }
}
