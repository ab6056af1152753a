using System.Device.Gpio;
using System.Globalization;
using EdgeNode.Sources.Sensors.Kernel;
using EdgeNode.Sources.Settings;

namespace EdgeNode.Sources.Sensors.Pins;

/// <summary>The keys that say which line to watch, and how.</summary>
internal sealed record LineSettings(int? Chip, int Pin, PinMode Mode, bool IsActiveHigh, TimeSpan Debounce)
{
    public string Place => Chip is null ? $"GPIO {Pin}" : $"GPIO {Pin} of chip {Chip}";

    public static LineSettings Read(SettingsTable table, TimeSpan debounce)
    {
        PinMode mode = table.Choice("pull", "up", "down", "none") switch { "down" => PinMode.InputPullDown, "none" => PinMode.Input, _ => PinMode.InputPullUp };
        return new LineSettings(
            (int?)table.Whole("chip", 0, 255),
            (int)(table.Whole("pin", 0, 511) ?? throw table.Error("pin", "is required here: the GPIO number, not the place on the header")),
            mode,
            table.Choice("active", "low", "high") is { } active ? active == "high" : mode == PinMode.InputPullDown,
            table.Duration("debounce", TimeSpan.Zero, TimeSpan.FromSeconds(10)) ?? debounce);
    }
}

/// <summary>One input, watched for edges and debounced.</summary>
internal sealed class GpioLine(LineSettings settings, Surroundings around) : IDisposable
{
    /// <summary>For the pull to charge a long cable.</summary>
    private const int SettleMilliseconds = 5;

    /// <summary>What drives the header of a Pi 5, a Pi 4, and the boards before. Its number differs between releases of the kernel.</summary>
    private static readonly string[] HeaderChips = ["raspberrypi,rp1-gpio", "brcm,bcm2711-gpio", "brcm,bcm2835-gpio"];

    private GpioController? controller;
    private Debouncer? debouncer;

    /// <summary>Throws if this machine has a header that cannot be used.</summary>
    public static void RequireUsable(Machine machine)
    {
        if (FindHeader(machine) is { } chip)
        {
            machine.RequireGpio(chip);
            Machine.GpiodVersion();
        }
    }

    /// <summary>Tells <paramref name="began"/> whether the line is active, and from then on <paramref name="changed"/>.</summary>
    public void Open(Action<bool> began, Action<bool> changed)
    {
        controller = around.Machine.OpenGpio(settings.Chip ?? FindHeader(around.Machine)
            ?? throw new SensorException("This machine has no Raspberry Pi header.", "Set 'chip' to the number of one that 'gpiodetect' lists."));
        if (settings.Pin >= controller.PinCount)
        {
            throw new SensorException($"Its GPIO chip has only {controller.PinCount} lines.", "Set 'pin' to the GPIO number, not the place on the header.");
        }

        try
        {
            controller.OpenPin(settings.Pin, settings.Mode);
            Thread.Sleep(SettleMilliseconds);
            bool isActive = IsActive();
            began(isActive);
            Debouncer edges = debouncer = new Debouncer(isActive, settings.Debounce, around.Clock.Time, changed);
            controller.RegisterCallbackForPinValueChangedEvent(
                settings.Pin, PinEventTypes.Rising | PinEventTypes.Falling, (_, edge) => edges.Observe(() => edge.ChangeType == PinEventTypes.Rising == settings.IsActiveHigh));
        }
        catch (IOException error)
        {
            throw new SensorException($"The line cannot be taken: {error.Message.TrimEnd('.')}.", "'gpioinfo' shows which program or overlay holds it.");
        }
    }

    /// <summary>Reads the level itself, which throws if the chip has gone and makes up for an edge that was missed.</summary>
    public void Check() => debouncer!.Observe(IsActive);

    /// <summary>Frees the line. It can be opened again.</summary>
    public void Dispose()
    {
        debouncer?.Dispose();
        controller?.Dispose();
        (debouncer, controller) = (null, null);
    }

    private static int? FindHeader(Machine machine) => Machine.List(machine.Sys("bus/gpio/devices"), "gpiochip*")
        .Where(chip => KernelFile.Find(Path.Combine(chip, "of_node/compatible"))?.Split('\0').Any(HeaderChips.Contains) == true)
        .Select(chip => int.TryParse(Path.GetFileName(chip)["gpiochip".Length..], CultureInfo.InvariantCulture, out int number) ? number : (int?)null)
        .FirstOrDefault();

    private bool IsActive() => controller!.Read(settings.Pin) == PinValue.High == settings.IsActiveHigh;
}
