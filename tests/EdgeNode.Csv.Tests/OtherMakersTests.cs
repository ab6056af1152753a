using System.IO.Compression;

namespace EdgeNode.Csv.Tests;

/// <summary>Layouts of other makers' loggers and services, with invented values.</summary>
public sealed class OtherMakersTests
{
    [Theory]
    [InlineData("aligned-columns.txt", 5, "Fridge|Freezer|Room", 2, "03-01T08:30:00Z|11.3|-9.4|20.7")]
    [InlineData("aligned-split-time.txt", 5, "DIR (deg)|WIND (m/s)|BARO (hPa)|AIR (degC)", 1, "03-01T00:10:00Z|95|10.1|1012.1|9.8")]
    [InlineData("aligned-two-line-header.txt", 5, "Temp Out|Hi Temp|Low Temp|Out Hum|Wind Dir", 2, "03-14T00:00:00Z|10.2|10.3|9.8|100|NNW")]
    [InlineData("aligned-after-sections.txt", 5, "column 3|column 4", 2, "03-01T08:30:00Z|10.0030|10.020")]
    [InlineData("time-with-a-or-p.txt", 5, "Temp|Hum", 3, "03-14T00:30:00Z|4.4|83")]
    [InlineData("long-quantity-and-unit.csv", 9, "Temperature.Logger|Temperature.Data (°C)|Battery.Logger|Battery.Data (V)|Humidity.Logger|Humidity.Data (%)", 4, "03-01T08:19:00Z|||L-7|3.5||")]
    [InlineData("long-one-meter-after-another.csv", 4, "Electricity.Meter|Electricity.Usage|Gas.Meter|Gas.Usage", 0, "02-28T23:00:00Z|100200|0.410|100300|0.050")]
    [InlineData("comment-taken-as-header.dat", 5, "column 3|column 4", 0, "03-13T08:00:00Z|4.10|1.50")]
    [InlineData("two-line-header.txt", 5, "Temp Out|Hi Temp|Low Temp|Out Hum|In Temp|In Hum", 0, "03-13T23:00:00Z|4.2|4.4|4.1|79|20.9|39")]
    [InlineData("units-row-under-kinds.csv", 5, "Yield (Wh)|Power (Avg) (W)|State", 0, "03-13T10:00:00Z|5000|1200|Ok")]
    [InlineData("units-row-short.csv", 5, "Temperature (°F)|Humidity (%)|Wind (mph)|Kind|Note", 0, "03-01T08:00:00Z|39.1|60.0|0.0|session|start")]
    [InlineData("unit-in-heading.csv", 5, "Energy Wh (B) (Wh)|T (°C)|RH (%)|CO2 (ppm)", 0, "03-01T08:00:00Z|20.50|4.1|60|610")]
    [InlineData("milliseconds-column.csv", 5, "LEVEL", 1, "03-01T08:00:00.500Z|1.20")]
    [InlineData("unit-in-own-column.csv", 5, "Value (F)", 0, "03-13T08:00:01Z|39.2")]
    [InlineData("indented-with-serial.txt", 5, "T|Serial", 0, "03-01T08:00:00Z|4.1|004200017")]
    [InlineData("workbook.xlsx", 5, "Temperature (°C)", 4, "03-01T09:00:00Z|4.5")]
    [InlineData("workbook.xls", 3, "T (°C)|RH (%)|Serial", 0, "03-01T08:00:00Z|4.125|61.5|004217")]
    [InlineData("readings.jsonl", 5, "T|RH", 2, "03-01T08:30:00Z|4.30|")]
    [InlineData("time-as-interval.csv", 5, "Usage (kWh)", 1, "03-01T01:00:00Z|0.320")]
    [InlineData("dashes-as-missing.csv", 5, "Indoor (°C)|Outdoor (°C)", 1, "03-01T00:05:00Z|21.1|")]
    [InlineData("year-day-hhmm.dat", 5, "column 1|column 5|column 6", 3, "03-02T00:30:00Z|7|4.4|80.8", "2,3,4")]
    [InlineData("milliseconds-column.csv", 5, "LEVEL", 3, "03-01T08:00:01.500Z|1.40", "1,2,3")]
    public void A_file_gives_its_channels_and_rows(string name, int rows, string channels, int index, string row, string? timeColumn = null)
    {
        Imported read = Imported.From(File.OpenRead(Fixture(name)), new CsvOptions { TimeColumn = timeColumn });
        Assert.Equal((rows, channels, $"2026-{row}"), (read.Rows.Count, string.Join('|', read.Channels), read.Rows[index]));
    }

    [Theory]
    [InlineData("# Site 1\nagency\tsite_no\tdatetime\ttz_cd\tflow\n5s\t15s\t20d\t6s\t14n\nUS\t02395120\t2026-03-01 03:00\tEST\t864\n", "agency|site_no|flow", "08:00:00Z|US|02395120|864")]
    [InlineData("# STN,YYYYMMDD,HH,T\n#\n260,20260301,8,150\n260,20260301,9,153\n270,20260301,8,50\n270,20260301,9,53\n", "260.T|270.T", "08:00:00Z|150|50")]
    [InlineData("TYPE,DATE,START TIME,USAGE,UNITS\nElectric,2026-03-01,08:00,0.19,kWh\nGas,2026-03-01,08:00,1.2,therms\n", "Electric.USAGE (kWh)|Gas.USAGE (therms)", "08:00:00Z|0.19|1.2")]
    [InlineData("node_address,time,t\n2,1772352000,4.1\n3,1772352005,21.1\n2,1772352060,4.2\n3,1772352065,21.2\n", "2.t|3.t", "08:00:00Z|4.1|")]
    [InlineData("id,value,created_at\nA1X,7,2026-03-01 08:00\nA1Y,8,2026-03-01 08:01\nA1Z,9,2026-03-01 08:02\n", "id|value", "08:00:00Z|A1X|7")]
    [InlineData("time,Value,Unit,Value,Unit\n2026-03-01 08:00,60.1,%RH,4.1,C\n2026-03-01 08:01,60.2,%RH,39.4,F\n", "Value (%RH)|Value 2 (C)|Value 2 (F)", "08:00:00Z|60.1|4.1|")]
    [InlineData("Date,Time,kWh\n2026-03-01,08:00-08:30,1\n2026-03-01,08:30-09:00,2\n2026-03-01,15:00-15:30,3\n", "kWh", "08:00:00Z|1")]
    [InlineData("Date,Hour,Minute,t\n2026-03-01,8,5,1\n", "t", "08:05:00Z|1")]
    [InlineData("#YY  MM DD hh mm WDIR WVHT\n#yr  mo dy hr mn degT    m\n26  03  01 08 00  190   MM\n", "WDIR (degT)|WVHT (m)", "08:00:00Z|190|")]
    [InlineData(",Fridge,,Freezer,\nTime,T,RH,T,RH\n,°C,%,°C,%\n2026-03-01 08:00,4,60,-18,30\n", "Fridge T (°C)|Fridge RH (%)|Freezer T (°C)|Freezer RH (%)", "08:00:00Z|4|60|-18|30")]
    [InlineData("Time              Fridge temp  Freezer (C)  Note\n2026-03-01 08:00                     -18,1  door open\n2026-03-01 08:15         11,3\n", "Fridge temp|Freezer (C)|Note", "08:00:00Z||-18.1|door open")]
    [InlineData("""[{"fields":{"idle":90},"tags":{"host":"a"},"timestamp":1772352000},{"fields":{"idle":"7.125"},"tags":{"host":"b"},"timestamp":1772352000}]""", "a.fields.idle|b.fields.idle", "08:00:00Z|90|7.125")]
    public void A_layout_gives_its_channels_and_first_row(string text, string channels, string row)
    {
        Imported read = Imported.From(text);
        Assert.Equal((channels, $"2026-03-01T{row}"), (string.Join('|', read.Channels), read.Rows[0]));
    }

    [Fact]
    public void A_second_meter_is_found_however_far_down_it_begins()
    {
        IEnumerable<string> Rows(int meter) => Enumerable.Range(0, 1500).Select(row => $"{1_772_352_000 + (row * 60)},{meter},{meter}.5\n");
        Imported read = Imported.From("time,Meter,Usage\n" + string.Concat(Rows(1).Concat(Rows(2))));
        Assert.Equal((1500, "2026-03-01T08:00:00Z|1.5|2.5"), (read.Rows.Count, read.Rows[0]));
    }

    [Theory]
    [InlineData("time,a\n2026-03-01 08:00,1\n2026-03-01 08:00,2\n", "two values for one time")]
    [InlineData("time,a\n2026-03-01 08:00,4.1\n2026-03-01 08:01,-127\n", "give --missing -127")]
    [InlineData("Period,a\n2026-03-01 08:00 - 09:00,1\n", "start of its period")]
    public void What_may_be_otherwise_is_told(string text, string notice) => Assert.Contains(notice, Imported.From(text).Remarks);

    [Theory]
    [InlineData("Date,Time,a\n2026-03-01,8 o'clock,1\n", "not a time of day.*--time-column 1")]
    [InlineData("time,a\n,°C\n2026-03-01 08:00,4\ntime,a\n,°F\n2026-03-01 09:00,39\n", "Line 5 has other units")]
    [InlineData("time  a  b\n2026-03-01T08:00  1  22\n2026-03-01T08:01  3.125\n", "Line 3 has 2 cells.*do not line up")]
    [InlineData("Time\t\t\tT\tRH\n2026-03-01 08:00\t4.1\t60\n", "--delimiter space")]
    [InlineData("{\"time\":1772352000,\"a\":1}\n{\"time\":1772352060,\"a\":", "Line 2.*cut off")]
    [InlineData("{\"time\":1772352000,\"a\":1}\n\n{\"a\":2}\n", "Line 3 has readings and no time")]
    [InlineData("""{"feeds":[{"time":1772352000,"a":1}]}""", "'feeds' is a list")]
    [InlineData("""[{"n":"a","v":1}]""", "SenML record has no time")]
    public void What_cannot_be_told_is_refused(string text, string pattern) => Assert.Matches(pattern, Imported.Refusal(text));

    [Fact]
    public void A_report_that_is_no_table_is_refused_as_such() =>
        Assert.StartsWith("Found no table of readings", Imported.Refusal(File.ReadAllText(Fixture("daily-report-not-a-table.txt"))));

    [Fact]
    public void A_sheet_is_chosen_by_its_name() => Assert.Equal(
        "--sheet: there is no such sheet. The sheets are 'About', 'Data'.",
        Assert.ThrowsAny<FormatException>(() => Imported.From(File.OpenRead(Fixture("workbook.xls")), new CsvOptions { Sheet = "Log" })).Message);

    [Fact]
    public void What_a_workbook_unpacks_to_is_bounded()
    {
        var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            using Stream texts = archive.CreateEntry("xl/sharedStrings.xml", CompressionLevel.Fastest).Open();
            texts.Write(new byte[Formats.Readers.Workbook.MaxHeldBytes + 1]);
        }

        Assert.Contains("unpacks to more than the limit", Assert.ThrowsAny<FormatException>(() => Imported.From(bytes.ToArray())).Message);
    }

    private static string Fixture(string name) => Path.Combine(Repository.Root, "tests/EdgeNode.Csv.Tests/Files", name);
}
