using System.Text;

namespace EdgeNode.Csv.Tests;

/// <summary>The same three readings, saved in many ways.</summary>
public sealed class SpellingTests
{
    private const string Clean = "time,température (°C),power\n2024-03-12 23:00:00,4.5,1234.5\n2024-03-13 00:00:00,-0.25,987\n2024-03-13 13:00:00,,1500.25\n";

    private static readonly string[] Rows = ["2024-03-12T23:00:00Z|4.5|1234.5", "2024-03-13T00:00:00Z|-0.25|987", "2024-03-13T13:00:00Z||1500.25"];

    [Theory]
    [InlineData("utf-8", false)]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    [InlineData("iso-8859-1", false)]
    public void Any_usual_encoding_is_told(string name, bool marked)
    {
        var encoding = Encoding.GetEncoding(name);
        Imported read = Imported.From([.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(Clean)]);
        Assert.Equal(["température (°C)", "power"], read.Channels);
        Assert.Equal(Rows, read.Rows);
    }

    [Fact]
    public void Another_script_in_a_code_page_needs_its_name()
    {
        byte[] bytes = CodePagesEncodingProvider.Instance.GetEncoding(1251)!.GetBytes("time,температура\n2024-03-12 23:00,4.5\n");
        Assert.Contains("--encoding", Assert.Throws<FormatException>(() => Imported.From(bytes)).Message);
        Assert.Equal(["температура"], Imported.From(bytes, new CsvOptions { Encoding = "cp1251" }).Channels);
    }

    [Theory]
    [InlineData("time;a;b\r\n2024-03-12 23:00;4,5;1.234,5\r\n2024-03-13 00:00;-0,25;987\r\n2024-03-13 13:00;;1.500,25")]
    [InlineData("time\ta\tb\r2024-03-12 23:00\t4.5\t1,234.5\r2024-03-13 00:00\t-2.5E-1\t9.87e2\r2024-03-13 13:00\tNaN\t1,500.25\r")]
    [InlineData("time,a,b\n2024-03-12 23:00,\"4,5\",\"1 234,5\"\n2024-03-13 00:00,\"−0,25\",987\n2024-03-13 13:00,N/A,\"1 500,25\"\n")]
    [InlineData("sep=;\ntime;a;b\n2024-03-12 23:00;4.5;1'234.5\n2024-03-13 00:00;-.25;+987\n2024-03-13 13:00;-9999;1'500.25\n")]
    [InlineData("Fridge 3\nSerial,12345\nStart,2024-03-12 22:59\n\ntime,a,b\n\n2024-03-12 23:00,4.5,1234.5\n,,\n2024-03-13 00:00,-0.25,987\nDoor opened\n2024-03-13 13:00,?,1500.25\nAverage,2.1,1240\n")]
    [InlineData("time,a,b\n,°C,W\n2024-03-12 23:00,4.5,1234.5\n2024-03-13 00:00,-0.25,987\ntime,a,b\n2024-03-13 13:00,null,1500.25\n")]
    [InlineData("No.,a,b,time\n1,4.5,1234.5,2024-03-12 23:00\n2,-0.25,987,2024-03-13 00:00\n3,-,1500.25,2024-03-13 13:00\n")]
    [InlineData(",time,a,b\n0,2024-03-12 23:00,4.5,1234.5\n1,2024-03-13 00:00,-0.25,987\n2,2024-03-13 13:00,#N/A,1500.25\n")]
    [InlineData("time,a,b\n1,2024-03-12 23:00,4.5,1234.5\n2,2024-03-13 00:00,-0.25,987\n3,2024-03-13 13:00,NA,1500.25\n")]
    [InlineData("2024-03-12 23:00,4.5,1234.5\n2024-03-13 00:00,-0.25,987\n2024-03-13 13:00,,1500.25\n")]
    [InlineData("Date,Time,a,b\n3/12/2024,11:00 PM,4.5,1234.5\n3/13/2024,12:00 AM,-0.25,987\n3/13/2024,1:00 PM,,1500.25\n")]
    [InlineData("year,month,day,hour,a,b\n2024,3,12,23,4.5,1234.5\n2024,3,13,0,-0.25,987\n2024,3,13,13,,1500.25\n")]
    [InlineData("time, a, b,\n2024-03-12 23:00, 4.5 °C, 1234.5,\n2024-03-13 00:00, -0.25 °C, 987,\n2024-03-13 13:00, , 1500.25,\n")]
    [InlineData("time,a,b\n2024-03-13 13:00,,1500.25\n2024-03-13 00:00,-0.25,987\n2024-03-12 23:00,4.5,1234.5\n")]
    [InlineData("\"Date Time, GMT-07:00\",a,b\n03/12/24 04:00:00 PM,4.5,1234.5\n03/12/24 05:00:00 PM,-0.25,987\n03/13/24 06:00:00 AM,,1500.25\n")]
    [InlineData("entity_id,state,last_changed\na,4.5,2024-03-12T23:00Z\na,-0.25,2024-03-13T00:00Z\na,unavailable,2024-03-13T13:00Z\n"
        + "b,1234.5,2024-03-12T23:00Z\nb,987,2024-03-13T00:00Z\nb,1500.25,2024-03-13T13:00Z\n")]
    [InlineData("Date Time (Pacific Standard Time),a,b\n2024-03-12 16:00,4.5,1234.5\n2024-03-12 17:00,-0.25,987\n2024-03-13 06:00,,1500.25\n")]
    [InlineData("#datatype,string,long\n,result,table,_start,_time,_value,_field\n,,0,2024-03-01T00:00Z,2024-03-12T23:00Z,4.5,a\n,,0,2024-03-01T00:00Z,2024-03-13T00:00Z,-0.25,a\n"
        + ",,1,2024-03-01T00:00Z,2024-03-12T23:00Z,1234.5,b\n,,1,2024-03-01T00:00Z,2024-03-13T00:00Z,987,b\n,,1,2024-03-01T00:00Z,2024-03-13T13:00Z,1500.25,b\n")]
    public void Any_usual_layout_gives_the_same_readings(string text) => Assert.Equal(Rows, Imported.From(text).Rows);

    [Theory]
    [InlineData("12.03.2024 23:00", "13.03.2024 00:00", "13.03.2024 13:00")]
    [InlineData("12/03/24 23:00:00", "13/03/24 00:00:00", "13/03/24 13:00:00")]
    [InlineData("03-12-2024 11:00:00 pm", "03-13-2024 12:00:00 am", "03-13-2024 01:00:00 pm")]
    [InlineData("12-Mar-2024 23:00", "12-Mar-2024 24:00", "13-Mar-2024 13:00")]
    [InlineData("2024-03-13T00:00:00+01:00", "2024-03-12T19:00:00-0500", "2024-03-13T13:00:00.000Z")]
    [InlineData("Tue Mar 12 23:00:00 UTC 2024", "Wed Mar 13 00:00:00 UTC 2024", "Wed Mar 13 13:00:00 UTC 2024")]
    [InlineData("12. März 2024 23:00", "13. Mär 2024 00:00", "13. Mrz 2024 13:00")]
    [InlineData("Wed Mar 13 2024 00:00:00 GMT+0100 (Central European Standard Time)", "Wed Mar 13 2024 00:00:00 GMT+0000 (UTC)", "Wed Mar 13 2024 13:00:00 GMT")]
    [InlineData("20240312230000", "20240313000000", "20240313130000")]
    [InlineData("1710284400", "1710288000", "1710334800")]
    [InlineData("1710284400000", "1710288000000", "1710334800000")]
    [InlineData("1710284400000000000", "1710288000000000000", "1710334800000000000")]
    public void Any_usual_spelling_gives_the_same_times(string first, string second, string third) =>
        Assert.Equal(Rows, Imported.From($"time,a,b\n{first},4.5,1234.5\n{second},-0.25,987\n{third},,1500.25\n").Rows);

    [Theory]
    [InlineData("time,Air°C,x")]
    [InlineData("time,\"Air, °C (LGR S/N: 1, SEN S/N: 2)\",x")]
    [InlineData("TOA5,Site,CR1000,1234,Std.32,CPU:x.CR1,5555,Table1\nTIMESTAMP,Air,x\nTS,°C,\n,Avg,Smp")]
    public void A_unit_is_found_wherever_the_logger_puts_it(string top) => Assert.Equal(["Air (°C)", "x"], Imported.From($"{top}\n2024-03-12 23:00,4.5,1\n").Channels);

    [Fact]
    public void An_event_row_keeps_its_text_and_has_no_number() => Assert.Equal(
        ["2024-03-12T23:00:00Z|4.5|", "2024-03-12T23:01:00Z||Door open", "2024-03-12T23:10:00Z|4.6|"],
        Imported.From("time,a,event\n2024-03-12 23:00,4.5,\n2024-03-12 23:01,,Door open\n2024-03-12 23:10,4.6,\n").Rows);

    [Fact]
    public void Values_keep_every_digit_unless_a_precision_is_given()
    {
        const string Text = "time,a\n2024-03-12 23:00,23.7200\n2024-03-12 23:01,0.123456789012345678901234567890\n";
        Assert.Equal(["23.7200", "0.123456789012345678901234567890"], Imported.From(Text).Rows.Select(row => row.Split('|')[1]));
        var rounding = new CsvOptions { Precision = new Dictionary<string, int> { ["a"] = 1 } };
        Assert.Equal(["23.7", "0.1"], Imported.From(Text, rounding).Rows.Select(row => row.Split('|')[1]));
    }

    [Fact]
    public void A_long_file_is_sorted_through_the_scratch_file()
    {
        using var cells = new SortedCells(runLength: 100);
        long[] times = [.. Enumerable.Range(0, 1050).Select(i => i * 7919L % 1050)];
        Array.ForEach(times, time => cells.Add(new Cell(time, 0, 0, time % 2 == 0 ? Value.Number(time) : Value.FromText($"{time}"))));
        cells.Sort();
        List<string> sorted = [];
        for (; cells.TryPeek(out Cell cell); cells.Take())
        {
            sorted.Add($"{cell.TimeNanos}={cell.Value}");
        }

        Assert.Equal(times.Order().Select(time => $"{time}={time}"), sorted);
    }
}
