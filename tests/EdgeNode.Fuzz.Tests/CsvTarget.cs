using System.Text;
using EdgeNode.Formats.Csv;
using EdgeNode.Proofs;

namespace EdgeNode.Fuzz.Tests;

/// <summary>A user's file. Whatever is read from it must pack into batches.</summary>
internal static class CsvTarget
{
    public static IEnumerable<byte[]> Seeds() => ((string[])
    [
        "time,a,b\n2024-03-12 23:00,4.5,1\n2024-03-12 23:10,4.6,2\n",
        "Title\n#;Date;Time (GMT+01:00);T (°C)\n1;12.03.2024;11:00 PM;\"1.234,5\"\n2;13.03.2024;1:00 AM;-9999\n",
        "entity_id,state,unit,last_changed\na,1,W,1710284400\nb,on,,1710284400\na,2,W,1710284460\n",
        "Date\tTime (Europe/Berlin)\tT\r\n\t\t°C\r\n27-Oct-2024\t02:30\t4 °C\r\n27-Oct-2024\t02:00\tn/a\r\nAverage\t\t4\r\n",
    ]).Select(Encoding.UTF8.GetBytes);

    public static bool Read(byte[] input)
    {
        using var readings = CsvReadings.Open(new MemoryStream(input), new CsvOptions());
        var cutter = new BatchCutter();
        for (bool more = true; more;)
        {
            more = readings.Read();
            if ((!more || cutter.Add(readings.Channels, readings.TimeNanos, readings.Values)) && cutter.Cut(readings.Origin) is { } rows)
            {
                Assert.Equal(rows.Span, Batch.Seal("file", 0, rows, null).Measure());
            }
        }

        return true;
    }
}
