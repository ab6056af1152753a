using System.Globalization;
using System.IO.Compression;
using System.Security;
using System.Text;
using System.Text.Json;

namespace EdgeNode.Csv.Tests;

/// <summary>Random readings, and a file of them in a random mixture of the styles that the reader knows.</summary>
internal sealed class RandomTable
{
    private static readonly (string Name, string Unit)[] Quantities =
        [("Fridge Temp", "°C"), ("Freezer Temp", "°F"), ("Room Humidity", "%"), ("Room CO2", "ppm"), ("Mains Energy", "kWh"), ("Roof Wind", "m/s"), ("Roof Pressure", "hPa")];

    private readonly Random random;
    private readonly (string Name, string Unit)[] channels;
    private readonly DateTime[] times;
    private readonly string?[][] values;
    private readonly string kind;
    private readonly bool isLong;
    private readonly List<string> style = [];

    public RandomTable(int seed)
    {
        random = new Random(seed);
        kind = Pick(",", ";", "\t", "right", "left", "spaces", "xlsx", "jsonl");
        isLong = Pick("wide", "wide", "long") == "long";
        channels = [.. Quantities.OrderBy(_ => random.Next()).Take(random.Next(isLong ? 2 : 1, 5))];
        DateTime first = new DateTime(2026, random.Next(1, 13), random.Next(1, 28)).AddMinutes(15 * random.Next(96));
        double step = Pick(0.5, 60, 900, 3600, 6 * 3600);
        times = [.. Enumerable.Range(0, random.Next(3, 30)).Select(row => first.AddSeconds(row * step))];
        int[] decimals = [.. channels.Select(_ => random.Next(4))];
        int[] sizes = [.. channels.Select(_ => (int)Math.Pow(10, random.Next(1, 4)))];
        values = [.. times.Select((_, row) => channels.Select((_, i) => row > 0 && random.Next(10) == 0 && !isLong
            ? null
            : Math.Round((decimal)((random.NextDouble() - 0.1) * sizes[i]), decimals[i]).ToString($"F{decimals[i]}", CultureInfo.InvariantCulture)).ToArray())];
    }

    public string Style => string.Join(", ", style);

    public bool HasUnits { get; private set; } = true;

    /// <summary>Each value as its time, its channel's name and unit, and its number.</summary>
    public IEnumerable<string> Expected => times.SelectMany((time, row) => channels.Select((channel, i) => values[row][i] is { } value
        ? Describe(UnixNanos.Format(UnixNanos.From(new DateTimeOffset(time, TimeSpan.Zero))), HasUnits ? $"{channel.Name} ({channel.Unit})" : channel.Name, value)
        : null)).OfType<string>();

    public static string Describe(string time, string channel, string value) =>
        $"{time} {channel} {(decimal.TryParse(value, CultureInfo.InvariantCulture, out decimal number) ? (number + 0).ToString("0.###", CultureInfo.InvariantCulture) : value)}";

    public byte[] Write()
    {
        (string[] timeNames, Func<DateTime, string[]> timeCells) = TimeStyle();
        string mark = kind is "," or "jsonl" ? "." : Pick(".", ",");
        string missing = kind == "spaces" ? "NA" : Pick("", "NA", "--.-", "null");
        string Number(string? value) => value?.Replace(".", mark) ?? missing;
        List<string[]> header = isLong ? [["Sensor", "Value", "Unit"]] : HeaderStyle();
        List<(DateTime Time, string[] Cells)> rows = !isLong ? [.. times.Select((time, row) => (time, values[row].Select(Number).ToArray()))]
            : [.. channels.SelectMany((channel, i) => times.Select((time, row) => (time, (string[])[channel.Name, Number(values[row][i]), channel.Unit])))];
        string order = Pick("as made", "by time", "newest first");
        rows = order == "as made" ? rows : [.. rows.OrderBy(row => order == "by time" ? row.Time.Ticks : -row.Time.Ticks)];

        bool timeIsLast = Pick("time first", "time first", "time last") == "time last";
        int timeLine = header.Count > 1 && style.Contains("two lines") ? 1 : 0;
        string[] Join(string[] time, string[] rest) => timeIsLast ? [.. rest, .. time] : [.. time, .. rest];
        header = [.. header.Select((line, i) => Join(i == timeLine ? timeNames : [.. timeNames.Select(_ => "")], line))];
        List<string[]> body = [.. rows.Select(row => Join(timeCells(row.Time), row.Cells))];
        string[] titles = kind == "jsonl" ? [] : Pick("no title", "titles", "comments") switch
        {
            "titles" => ["Logger report", "Serial number: 0042", ""],
            "comments" => ["# made by a logger", "# interval = 15"],
            _ => [],
        };
        return kind == "xlsx" ? Workbook([.. titles.Select(title => (string[])[title]), .. header, .. body])
            : Encoding.UTF8.GetBytes(string.Join(Pick("\n", "\r\n"), [.. titles, .. Lines(header, body), ""]));
    }

    private T Pick<T>(params T[] choices)
    {
        T choice = choices[random.Next(choices.Length)];
        style.Add($"{choice}".ReplaceLineEndings("¶"));
        return choice;
    }

    private (string[] Names, Func<DateTime, string[]> Cells) TimeStyle()
    {
        static string Show(DateTime time, string format) => time.ToString(format, CultureInfo.InvariantCulture);
        string[] anyStep = ["time=yyyy-MM-dd'T'HH:mm:ss.fff'Z'", "Time=yyyy-MM-dd HH:mm:ss.f", "Date=yyyy/MM/dd|Time=HH:mm:ss|ms=fff", "unix"];
        string chosen = times[1].Millisecond > 0 ? Pick(anyStep) : Pick(
        [
            .. anyStep[..2], "unix", "Time=dd.MM.yyyy HH:mm", "Date=d/M/yyyy|Time=H:mm", "Date=M/d/yyyy|Time=h:mm tt", "Date=M/d/yy|Time=h:mm t", "Time=d MMM yyyy HH:mm",
            "Year=yyyy|Month=%M|Day=%d|Hour=%H|Minute=%m", "YY=yy|MM=MM|DD=dd|hh=HH|mm=mm", "Date=yyyyMMdd|Time=HHmm", "day of the year", "period",
        ]);
        return chosen switch
        {
            "unix" => (["timestamp"], time => [$"{new DateTimeOffset(time, TimeSpan.Zero).ToUnixTimeMilliseconds()}"]),
            "day of the year" => (["Year", "DOY", "hhmm"], time => [$"{time.Year}", $"{time.DayOfYear}", $"{(time.Hour * 100) + time.Minute}"]),
            "period" => (["Period"], time => [$"{Show(time, "yyyy-MM-dd HH:mm")} to {Show(time + (times[1] - times[0]), "yyyy-MM-dd HH:mm")}"]),
            _ => ([.. chosen.Split('|').Select(part => part.Split('=')[0])],
                time => [.. chosen.Split('|').Select(part => Show(time, part.Split('=')[1]).Replace(" AM", " am").Replace(" PM", " pm").Replace(" A", " a").Replace(" P", " p"))]),
        };
    }

    private List<string[]> HeaderStyle()
    {
        string[] Each(Func<(string Name, string Unit), string> cell) => [.. channels.Select(cell)];
        string[] oneLine = ["N (U)", "N [U]", "N U", "N/U", "N"];

        // One word above the only heading cannot be told from a title.
        string[] twoLines = channels.Length > 1 ? ["two lines"] : [];
        string chosen = kind is "jsonl" or "spaces" ? Pick(oneLine) : Pick([.. oneLine, "row of units", "kinds and units", .. twoLines]);
        HasUnits = chosen != "N";
        return chosen switch
        {
            "row of units" => [Each(channel => channel.Name), Each(channel => channel.Unit)],
            "kinds and units" => [Each(channel => channel.Name), Each(_ => "Avg"), Each(channel => $"[{channel.Unit}]")],
            "two lines" => [Each(channel => channel.Name.Split(' ')[0]), Each(channel => channel.Name.Split(' ')[1]), Each(channel => channel.Unit)],
            _ => [Each(channel => chosen.Replace("U", channel.Unit).Replace("N", channel.Name))],
        };
    }

    private IEnumerable<string> Lines(List<string[]> header, List<string[]> body)
    {
        List<string[]> all = [.. header, .. body];
        int Width(int column) => all.Max(line => line[column].Length);
        string Json(string cell) => decimal.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out _) && cell is not ['0', not '.', ..] ? cell : $"\"{JsonEncodedText.Encode(cell)}\"";
        return kind switch
        {
            "jsonl" => body.Select(row => $"{{{string.Join(',', row.Select((cell, i) => $"\"{header[0][i]}\":{Json(cell)}"))}}}"),
            "right" => all.Select(line => string.Join("  ", line.Select((cell, i) => cell.PadLeft(Width(i)))).TrimEnd()),
            "left" => all.Select(line => string.Join("  ", line.Select((cell, i) => cell.PadRight(Width(i)))).TrimEnd()),
            _ => all.Select(line => string.Join(kind == "spaces" ? "   " : kind, line)),
        };
    }

    private static byte[] Workbook(List<string[]> rows)
    {
        const string Main = "xmlns=\"http://schemas.openxmlformats.org/spreadsheetml/2006/main\"", Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        static string Cell(string text) => double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out _) && text is not ['0', not '.', ..]
            ? $"<c><v>{text}</v></c>"
            : $"<c t=\"inlineStr\"><is><t>{SecurityElement.Escape(text)}</t></is></c>";
        var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            void Add(string name, string xml)
            {
                using var writer = new StreamWriter(archive.CreateEntry(name).Open());
                writer.Write(xml);
            }

            Add("xl/workbook.xml", $"<workbook {Main} xmlns:r=\"{Relations}\"><sheets><sheet name=\"Data\" sheetId=\"1\" r:id=\"a\"/></sheets></workbook>");
            Add("xl/_rels/workbook.xml.rels",
                $"<Relationships xmlns=\"http://schemas.openxmlformats.org/package/2006/relationships\"><Relationship Id=\"a\" Type=\"{Relations}/worksheet\" Target=\"worksheets/sheet1.xml\"/></Relationships>");
            Add("xl/worksheets/sheet1.xml", $"<worksheet {Main}><sheetData>{string.Concat(rows.Select(row => $"<row>{string.Concat(row.Select(Cell))}</row>"))}</sheetData></worksheet>");
        }

        return bytes.ToArray();
    }
}
