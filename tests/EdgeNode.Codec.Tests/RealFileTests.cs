using System.Buffers;
using System.Globalization;
using System.Text;

namespace EdgeNode.Codec.Tests;

public sealed class RealFileTests
{
    /// <summary>The file is split here by its known layout, so the values that must come back owe nothing to the importer.</summary>
    [Theory]
    [InlineData("jena-weather-2024", 1, 21, 0.98)]
    [InlineData("household-power", 2, 7, 0.62)]
    [InlineData("hobo-temp-rh", 2, 11, 0.71)]
    [InlineData("bme280-temperature", 1, 1, 2.2)]
    [InlineData("occupancy-office", 2, 6, 1.75)]
    [InlineData("imu-100hz", 1, 9, 2.8)]
    [InlineData("home-assistant-history", 1, 1, 4.1)]
    public async Task A_real_file_packs_within_its_bound_and_below_xz_and_comes_back_exactly(string name, int firstCell, int cells, double mostBytesPerValue)
    {
        string csv = Repository.SharedData($"sensors/{name}.csv");
        using var files = new TempFolder();
        string[] start = name == "imu-100hz" ? ["--start", "2024-01-01T00:00:00Z"] : [];
        (await Child.RunAsync(Repository.EdgeNode, ["encode", csv, "--layout", "packed", "-o", files["packed"], .. start])).Expect();
        string decoded = (await Child.RunAsync(Repository.EdgeNode, "decode", files["packed"])).Expect().Output;

        string[][] expected = [.. File.ReadLines(csv, Encoding.Latin1).Skip(1).Select(line => Numbers(line.Split(',', ';').Skip(firstCell).Take(cells)))];
        Assert.Equal(expected, decoded.Split('\n', StringSplitOptions.RemoveEmptyEntries).Skip(1).Select(line => Numbers(line.Split(',').Skip(1))));
        byte[] packed = File.ReadAllBytes(files["packed"]);
        Assert.InRange((double)packed.Length / expected.Sum(row => row.Length), 0, mostBytesPerValue);

        File.Copy(csv, files["plain"]);
        (await Child.RunAsync("xz", "-6", files["plain"])).Expect();
        Assert.InRange(packed.Length, 0, new FileInfo(files["plain.xz"]).Length - 1);

        // The published binary is compiled for older processors than this process is, and must write the same bytes.
        Assert.Equal(packed, Repack(packed));
    }

    private static string[] Numbers(IEnumerable<string> cells) =>
    [
        .. cells.Where(cell => cell is not ("" or "?" or "-9999" or "Logged"))
            .Select(cell => decimal.Parse(cell, NumberStyles.Float, CultureInfo.InvariantCulture).ToString(CultureInfo.InvariantCulture)),
    ];

    private static byte[] Repack(byte[] packed)
    {
        var reader = new TelemetryReader(packed);
        var output = new ArrayBufferWriter<byte>();
        var writer = new TelemetryWriter(output, Layout.Packed, reader.Unit);
        reader.Channels.ToList().ForEach(channel => writer.AddChannel(channel));
        while (reader.Read())
        {
            writer.WriteRow(reader.Time, reader.Values);
        }

        writer.Complete();
        return output.WrittenSpan.ToArray();
    }
}
