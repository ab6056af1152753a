using System.Device.Gpio;
using System.Globalization;
using EdgeNode.Sensors.Kernel;

namespace EdgeNode.Sensors.Pins;

/// <summary>Finds and opens the GPIO chip that a line is on.</summary>
internal static class GpioChip
{
    /// <summary>What drives the header of a Pi 5, a Pi 4, and the boards before. Its number differs between releases of the kernel.</summary>
    private static readonly string[] HeaderChips = ["raspberrypi,rp1-gpio", "brcm,bcm2711-gpio", "brcm,bcm2835-gpio"];

    /// <summary>Throws if this machine has a header that cannot be used.</summary>
    public static void RequireUsableHeader(Machine machine)
    {
        if (FindHeader(machine) is { } chip)
        {
            machine.RequireGpio(chip);
            Machine.GpiodVersion();
        }
    }

    /// <summary>Opens a chip, or with null the one that drives the header.</summary>
    public static GpioController Open(Machine machine, int? chip) => machine.OpenGpio(chip ?? FindHeader(machine)
        ?? throw new SensorException("This machine has no Raspberry Pi header.", "Set 'chip' to the number of one that 'gpiodetect' lists."));

    private static int? FindHeader(Machine machine) => Machine.List(machine.Sys("bus/gpio/devices"), "gpiochip*")
        .Where(chip => KernelFile.Find(Path.Combine(chip, "of_node/compatible"))?.Split('\0').Any(HeaderChips.Contains) == true)
        .Select(chip => int.TryParse(Path.GetFileName(chip)["gpiochip".Length..], CultureInfo.InvariantCulture, out int number) ? number : (int?)null)
        .FirstOrDefault();
}
