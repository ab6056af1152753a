namespace EdgeNode.Sensors.Kernel;

/// <summary>
/// The kernel's rule is thousandths of a degree, thousandths of a percent, and kPa. Some drivers break it, and some of those were
/// mended later and in stable releases, so each is known by what it gives and not by the kernel's version.
/// </summary>
internal static class IioUnits
{
    /// <summary>No room is this dry, so a smaller number is a humidity in whole percent.</summary>
    private const decimal LeastMilliPercent = 110;

    /// <summary>A temperature in degrees, taken for thousandths, is nearer to zero than this.</summary>
    private const decimal NearZeroMilliDegrees = 200;

    /// <summary>Dividing by this drops a number's trailing zeros.</summary>
    private const decimal One = 1.0000000000000000000000000000m;

    private static readonly string[] Barometers = ["bme", "bmp", "dps3", "lps", "ms56"];

    public static decimal TrimZeros(decimal number) => number / One;

    /// <summary>A number in the unit of the kernel's rule.</summary>
    /// <param name="device">The device's name.</param>
    /// <param name="word">The kernel's word for the quantity.</param>
    /// <param name="number">What the driver gives, with the decimals that it prints.</param>
    /// <param name="scale">The scale that went into that, or null if the driver applied it.</param>
    /// <exception cref="IOException">The number is implausible in that unit.</exception>
    public static decimal Correct(string device, string word, decimal number, decimal? scale)
    {
        if (word is "temp" or "humidityrelative" && IsInWholeUnits(device, word, number, scale))
        {
            return TrimZeros(number * 1000);
        }

        // Before Linux 6.10 the BME680's driver gave hPa. The chip's range is 30 to 110 kPa, so the two cannot be confused.
        number = device == "bme680" && word == "pressure" && number >= 300 ? TrimZeros(number) / 10 : number;
        bool isPlausible = word switch
        {
            "humidityrelative" => number is 0 or (> LeastMilliPercent and <= 110_000),
            "temp" => Math.Abs(number) >= NearZeroMilliDegrees || (scale is null ? decimal.IsInteger(number) : Math.Abs(scale.Value) >= 0.05m),
            "pressure" => number is >= 1 and <= 200 || !Barometers.Any(name => device.StartsWith(name, StringComparison.Ordinal)),
            _ => true,
        };
        return isPlausible ? number : throw new IOException(FormattableString.Invariant($"the driver gives {TrimZeros(number)}, which is implausible in the kernel's unit for it"));
    }

    private static bool IsInWholeUnits(string device, string word, decimal number, decimal? scale) => (device, scale) switch
    {
        // These print thousandths as a whole number, and percent or degrees with decimals.
        ("bme680" or "bme280", null) => number.Scale > 0,

        // In thousandths, these chips' scales are above 1.
        ("hts221" or "hdc3020", < 0.1m) => true,

        // 100 / 65536, from the HDC100x's driver, which names a device by its address.
        (_, 0.001525878m or 0.001525879m) => word == "humidityrelative",
        _ => false,
    };
}
