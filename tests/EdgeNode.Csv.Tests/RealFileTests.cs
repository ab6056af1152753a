using System.Globalization;
using System.Text;

namespace EdgeNode.Csv.Tests;

public sealed class RealFileTests
{
    /// <summary>Each file is read a second time by a few lines that are told its layout, and every time and value must agree.</summary>
    [Theory]
    [InlineData("occupancy-office.csv", 8143, 1, 1, "yyyy-MM-dd HH:mm:ss", 0, "Temperature")]
    [InlineData("jena-weather-2024.csv", 19_132, 0, 1, "dd.MM.yyyy HH:mm:ss", 0, "PAR (µmol/m²/s)")]
    [InlineData("household-power.csv", 3286, 0, 2, "d/M/yyyy HH:mm:ss", 0, "Global_active_power")]
    [InlineData("hobo-temp-rh.csv", 6248, 1, 1, "MM-dd-yyyy HH:mm:ss", -7, "Dew Point (°C)")]
    [InlineData("imu-100hz.csv", 13_514, 0, 1, "from 2024", 0, "Gyroscope X (deg/s)")]
    [InlineData("bme280-temperature.csv", 4620, 0, 1, "from 1970", 0, "Temperature")]
    [InlineData("bme280-humidity.csv", 4620, 0, 1, "from 1970", 0, "Humidity")]
    [InlineData("bme280-pressure.csv", 4620, 0, 1, "from 1970", 0, "Pressure")]
    [InlineData("home-assistant-history.csv", 14_516, 2, 1, "yyyy-MM-dd'T'HH:mm:ss.fff'Z'", 0, "sensor.electricity_meter_feed_in_tariff_1")]
    public void A_real_file_gives_every_time_and_value(string name, int rows, int timeAt, int timeCells, string format, int offsetHours, string channel)
    {
        string path = Repository.SharedData($"sensors/{name}");
        Imported read = Imported.From(File.OpenRead(path), new CsvOptions { Start = format == "from 2024" ? "2024-01-01T00:00:00Z" : null });

        List<string> expected = [];
        foreach (string[] cells in File.ReadLines(path, Encoding.Latin1).Skip(1).Select(line => line.Replace("\"", "").Split(',', ';')))
        {
            string time = string.Join(' ', cells[timeAt..(timeAt + timeCells)]);
            long nanos = format.StartsWith("from", StringComparison.Ordinal)
                ? (long)(Exact(time) * UnixNanos.PerSecond) + (format == "from 2024" ? 1_704_067_200 * UnixNanos.PerSecond : 0)
                : UnixNanos.From(new DateTimeOffset(DateTime.ParseExact(time, format, CultureInfo.InvariantCulture).Ticks, TimeSpan.FromHours(offsetHours)));
            IEnumerable<string> values = (timeAt == 2 ? cells[1..2] : cells[(timeAt + timeCells)..])
                .Select(cell => cell is "?" or "-9999" or "" ? "" : cell is "Logged" ? cell : Exact(cell).ToString(CultureInfo.InvariantCulture));
            expected.Add($"{UnixNanos.Format(nanos)}|{string.Join('|', values)}");
        }

        Assert.Equal(rows, read.Rows.Count);
        Assert.Contains(channel, read.Channels);
        Assert.Equal(expected, read.Rows);
    }

    private static decimal Exact(string cell) => decimal.Parse(cell, NumberStyles.Float, CultureInfo.InvariantCulture);
}
