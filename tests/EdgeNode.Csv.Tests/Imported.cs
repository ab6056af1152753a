using System.Text;

namespace EdgeNode.Csv.Tests;

/// <summary>All that the reader made of a file. A row is its time and its values, joined by bars.</summary>
internal sealed record Imported(string[] Channels, List<string> Rows, TimeOrigin Origin, string Remarks)
{
    public static Imported From(string text, CsvOptions? options = null) => From(Encoding.UTF8.GetBytes(text), options);

    public static Imported From(byte[] bytes, CsvOptions? options = null) => From(new MemoryStream(bytes), options);

    public static Imported From(Stream input, CsvOptions? options = null)
    {
        using var readings = CsvReadings.Open(input, options ?? new CsvOptions());
        List<string> rows = [];
        while (readings.Read())
        {
            rows.Add($"{UnixNanos.Format(readings.TimeNanos)}|{string.Join('|', readings.Values.ToArray())}");
        }

        return new Imported([.. readings.Channels.Select(channel => channel.Heading)], rows, readings.Origin, string.Join('\n', readings.Remarks));
    }

    public static string Refusal(string text, CsvOptions? options = null) => Assert.Throws<FormatException>(() => From(text, options)).Message;
}
