using System.Device.Spi;
using EdgeNode.Core;

namespace EdgeNode.Sensors.Chips;

/// <summary>The keys that say where a chip on SPI is.</summary>
internal static class SpiKeys
{
    public static SpiConnectionSettings Read(SettingsTable table, int clockHertz, SpiMode mode)
    {
        int bus = (int)(table.Whole("bus", 0, 255) ?? 0);
        int chipSelect = (int)(table.Whole("chip_select", 0, 255) ?? 0);
        return new SpiConnectionSettings(bus, chipSelect) { ClockFrequency = clockHertz, Mode = mode };
    }

    public static string Place(SpiConnectionSettings settings) => $"SPI bus {settings.BusId}, chip select {settings.ChipSelectLine}";
}
