using System.Device.Gpio;
using System.Globalization;
using EdgeNode.Core;
using EdgeNode.Sensors.Kernel;

namespace EdgeNode.Sensors.Pins;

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
internal sealed class GpioLine(LineSettings settings, SensorContext around) : IDisposable
{
    /// <summary>For the pull to charge a long cable.</summary>
    private const int SettleMilliseconds = 5;

    /// <summary>What drives the header of a Pi 5, a Pi 4, and the boards before. Its number differs between releases of the kernel.</summary>
    private static readonly string[] HeaderChips = ["raspberrypi,rp1-gpio", "brcm,bcm2711-gpio", "brcm,bcm2835-gpio"];

    private static readonly Lock PoolGate = new();

    private GpioController? controller;
    private PinChangeEventHandler? listener;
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

    /// <summary>Opens a chip, or with null the one that drives the header.</summary>
    public static GpioController OpenChip(Machine machine, int? chip) => machine.OpenGpio(chip ?? FindHeader(machine)
        ?? throw new SensorException("This machine has no Raspberry Pi header.", "Set 'chip' to the number of one that 'gpiodetect' lists."));

    /// <summary>Tells <paramref name="began"/> whether the line is active, and from then on <paramref name="changed"/>.</summary>
    public void Open(Action<bool> began, Action<bool> changed)
    {
        controller = OpenChip(around.Machine, settings.Chip);
        ReservePoolThreads(1);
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
            debouncer = new Debouncer(isActive, settings.Debounce, around.Clock.Time, changed);
            Listen(debouncer);
        }
        catch (IOException error)
        {
            throw new SensorException($"The line cannot be taken: {error.Message.TrimEnd('.')}.", "'gpioinfo' shows which program or overlay holds it.");
        }
    }

    /// <summary>Reads the level itself, which throws if the chip has gone and makes up for an edge that was missed.</summary>
    public void Check()
    {
        Listen(debouncer!);
        debouncer!.Observe(IsActive);
    }

    /// <summary>Frees the line. It can be opened again.</summary>
    public void Dispose()
    {
        debouncer?.Dispose();
        if (controller is { } open)
        {
            (debouncer, controller, listener) = (null, null, null);
            ReservePoolThreads(-1);
            open.Dispose();
        }
    }

    /// <summary>The binding for libgpiod 1 waits for edges on a thread of the pool, which the rest of the node must not come to lack.</summary>
    private static void ReservePoolThreads(int count)
    {
        lock (PoolGate)
        {
            ThreadPool.GetMinThreads(out int workers, out int ports);
            ThreadPool.SetMinThreads(workers + count, ports);
        }
    }

    private static int? FindHeader(Machine machine) => Machine.List(machine.Sys("bus/gpio/devices"), "gpiochip*")
        .Where(chip => KernelFile.Find(Path.Combine(chip, "of_node/compatible"))?.Split('\0').Any(HeaderChips.Contains) == true)
        .Select(chip => int.TryParse(Path.GetFileName(chip)["gpiochip".Length..], CultureInfo.InvariantCulture, out int number) ? number : (int?)null)
        .FirstOrDefault();

    /// <summary>
    /// The binding for libgpiod 2 stops listening for good after any error, even an interrupted wait, and a counter would stand still.
    /// A new listener starts it again, so each read brings one. An edge that both hear does no harm.
    /// </summary>
    private void Listen(Debouncer edges)
    {
        PinChangeEventHandler? before = listener;
        listener = (_, edge) => edges.Observe(() => edge.ChangeType == PinEventTypes.Rising == settings.IsActiveHigh);
        controller!.RegisterCallbackForPinValueChangedEvent(settings.Pin, PinEventTypes.Rising | PinEventTypes.Falling, listener);
        if (before is not null)
        {
            controller.UnregisterCallbackForPinValueChangedEvent(settings.Pin, before);
        }
    }

    private bool IsActive() => controller!.Read(settings.Pin) == PinValue.High == settings.IsActiveHigh;
}
