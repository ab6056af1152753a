using System.Device.Gpio;
using System.Device.Gpio.Drivers;
using System.Device.I2c;
using System.Device.Spi;
using System.Runtime.InteropServices;

namespace EdgeNode.Sensors;

/// <summary>The buses and the kernel's files. What is missing is named, with the command that mends it.</summary>
/// <param name="Root">The folder that holds <c>sys</c>, <c>dev</c> and <c>proc</c>, or a copy of <c>/sys</c> itself.</param>
internal sealed record Machine(string Root = "/")
{
    private readonly string sys = Directory.Exists(Path.Combine(Root, "class")) || Directory.Exists(Path.Combine(Root, "bus")) ? Root : Path.Combine(Root, "sys");

    public Func<I2cConnectionSettings, I2cDevice> CreateI2c { get; init; } = I2cDevice.Create;

    public Func<SpiConnectionSettings, SpiDevice> CreateSpi { get; init; } = SpiDevice.Create;

    public Func<int, GpioDriver> CreateGpio { get; init; } = chip => GpiodVersion() == 2 ? new LibGpiodV2Driver(chip) : new LibGpiodDriver(chip);

    public string Sys(string path) => Path.Combine(sys, path);

    public string Proc(string path) => Path.Combine(Root, "proc", path);

    public string Dev(string name) => Path.Combine(Root, "dev", name);

    /// <summary>The entries of a folder in natural order, or none if it is not there.</summary>
    public static List<string> List(string folder, string pattern) =>
        Directory.Exists(folder) ? [.. Directory.EnumerateFileSystemEntries(folder, pattern).OrderBy(path => path.Length).ThenBy(path => path, StringComparer.Ordinal)] : [];

    /// <summary>The major version of the libgpiod that is installed.</summary>
    public static int GpiodVersion() => NativeLibrary.TryLoad("libgpiod.so.3", out _) ? 2
        : NativeLibrary.TryLoad("libgpiod.so.2", out _) ? 1
        : throw new SensorException("The library libgpiod is not installed.", "Run 'sudo apt install gpiod', which brings libgpiod2 or libgpiod3.");

    public static SensorException NotPermitted(string device, string group) => new(
        $"The user {Environment.UserName} may not open {device}, which needs the group {group}.",
        $"Run 'sudo usermod -aG {group} {Environment.UserName}', then log in again or restart the service.");

    public void RequireI2c(int bus) => Require($"i2c-{bus}", "i2c", $"I2C bus {bus} is off", Path.Exists(Sys($"bus/i2c/devices/i2c-{bus}"))
        ? "Run 'sudo modprobe i2c-dev', and add i2c-dev to /etc/modules."
        : bus == 1 ? "Run 'sudo raspi-config nonint do_i2c 0'." : "Add its overlay to /boot/firmware/config.txt and reboot, or set 'bus'.");

    public SpiDevice OpenSpi(SpiConnectionSettings settings)
    {
        Require($"spidev{settings.BusId}.{settings.ChipSelectLine}", "spi", $"SPI bus {settings.BusId} is off", settings is { BusId: 0, ChipSelectLine: < 2 }
            ? "Run 'sudo raspi-config nonint do_spi 0'."
            : "Add its overlay to /boot/firmware/config.txt and reboot, or set 'bus' and 'chip_select'.");
        return CreateSpi(settings);
    }

    public void RequireGpio(int chip) => Require($"gpiochip{chip}", "gpio", $"GPIO chip {chip} is missing", "Set 'chip' to one that 'gpiodetect' lists.");

    public GpioController OpenGpio(int chip)
    {
        RequireGpio(chip);
        return new GpioController(CreateGpio(chip));
    }

    private void Require(string device, string group, string absence, string remedy)
    {
        try
        {
            File.OpenHandle(Dev(device), FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite).Dispose();
        }
        catch (IOException error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new SensorException($"{absence}: there is no {Dev(device)}.", remedy);
        }
        catch (UnauthorizedAccessException)
        {
            throw NotPermitted(Dev(device), group);
        }
    }
}
