using System.Text.RegularExpressions;
using EdgeNode.Core;
using Microsoft.Playwright;
using static EdgeNode.Inspector.Tests.Inspector;

namespace EdgeNode.Inspector.Tests;

public sealed class ReportTests(Chromium chromium) : IDisposable
{
    /// <summary>Midnight in Berlin before 1 March 2026. The clocks go forward on the 29th.</summary>
    private const long March = Monday - Day - Hour;
    private const long April = March + (31 * Day) - Hour;

    private const string Pharmacy = """
        [device]
        name = "Pharmacy"
        time_zone = "Europe/Berlin"

        [[source]]
        type = "ds18b20"
        stream = "fridge"
        id = "28-0316a2795bff"

        [[stream]]
        name = "fridge"
        title = "Vaccine fridge 1"
        about = { site = "Back room", calibration = "Certificate 114, 2026-02-03" }
        limits = ["temperature between 2 and 8 except for 15m"]
        max_gap = "15m"
        """;

    private readonly Inspector inspector = new(validators: 1);

    public void Dispose() => inspector.Dispose();

    [Fact]
    public async Task A_month_has_a_line_for_each_local_day_and_prints_on_one_sheet()
    {
        (string report, NetworkFile network) = RecordMonth();
        inspector.Trust(network);
        await using Tab tab = await chromium.OpenAsync(new Uri(inspector.Files.Write("march.html", report)).AbsoluteUri, Tab.DesktopWidth);
        Assert.Equal("A rule was broken", await tab.Page.InnerTextAsync(".verdict h2"));
        string[] days = [.. await tab.Page.Locator(".days tbody tr").AllInnerTextsAsync()];
        Assert.Equal(31, days.Length);
        Assert.Equal("2026-03-01\t4.0\t5.5\t4.75\t–\t288\t–", days[0]);
        Assert.Equal("2026-03-10\t4.0\t11.5\t5.05\t1 h\t288\t–", days[9]);
        Assert.Equal("2026-03-20\t4.0\t8.5\t4.76\t5 min\t288\t–", days[19]);
        Assert.Equal("2026-03-29\t4.0\t5.5\t4.73\t–\t276\t–", days[28]);
        Assert.Equal(
            [
                "2026-03-10 14:00:00\t1 h\t11.5 °C, too high\topen for 50 min\t\n2026-03-10 14:40:00 Note: “Door was ajar. Closed it, and moved the stock to fridge 2. JM”",
                "2026-03-20 09:00:00\t5 min\t8.5 °C, too high\tclosed\tnone",
            ],
            (await tab.Page.Locator(".excursions tbody tr").AllInnerTextsAsync()).Select(row => row.Trim()));
        Assert.Contains("about.site\t“Back room”\t“Cellar”", await tab.Page.InnerTextAsync(".changes"));

        await tab.ScreenshotAsync("report");
        foreach (string paper in (string[])["A4", "Letter"])
        {
            byte[] pdf = await tab.Page.PdfAsync(new() { Format = paper, Path = Tab.ScreenshotFolder is { } folder ? Path.Combine(folder, $"report-{paper}.pdf") : null });
            Assert.Equal(1, pdf.AsSpan().Count("/Type /Page\n"u8));
        }

        await tab.Page.SetViewportSizeAsync(Tab.PhoneWidth, 800);
        Assert.False(await tab.ScrollsSidewaysAsync());
        await tab.ScreenshotAsync("report-phone");
        IDownload proof = await tab.Page.RunAndWaitForDownloadAsync(() => tab.Page.ClickAsync("footer a"));
        inspector.Receive(File.ReadAllBytes(await proof.PathAsync()));
        Assert.StartsWith("AUTHENTIC, BUT A RULE IS BROKEN", (await inspector.VerifyAsync()).Expect(1).Output);

        await using VerifierPage page = await VerifierPage.OpenAsync(chromium, inspector.NetworkPath);
        await page.ChooseAsync(inspector.Files["march.html"]);
        Assert.Equal("Authentic, but a rule is broken", await page.TextAsync("headline"));
        await page.Tab.ScreenshotAsync("check");
    }

    [Fact]
    public async Task Both_verifiers_take_a_report_and_refuse_it_once_anything_shown_differs()
    {
        using SimulatedDevice device = Record(Pharmacy, March + Hour, March + (3 * Hour), time => time == March + (2 * Hour) ? 125 : 45);
        string report = device.Report();
        (string Verdict, string File)[] files =
        [
            ("authentic", report),
            ("authentic", "\uFEFF" + report.Replace("\n", "\r\n", StringComparison.Ordinal)),
            ("changedReport", report.Replace("<td>12.5</td>", "<td>7.5</td>", StringComparison.Ordinal)),
            ("changedReport", report.Replace("</style>", ".excursions { display: none; }</style>", StringComparison.Ordinal)),
            ("changedReport", report + "<p>Approved</p>\n"),
            ("changedReport", report.Replace("content=\"1 Europe/Berlin", "content=\"1 UTC", StringComparison.Ordinal)),
            ("changedReport", report.Replace("content=\"1 ", "content=\"2 ", StringComparison.Ordinal)),
            ("malformed", report.Replace("base64,\n", "base64,\n!", StringComparison.Ordinal)),
            ("malformed", "<!doctype html><p>Within limits</p>"),
        ];
        inspector.Trust(device.Chain.Network);
        await using VerifierPage page = await VerifierPage.OpenAsync(chromium, inspector.NetworkPath);
        foreach ((string verdict, string file) in files)
        {
            Receive(file);
            await page.ChooseAsync(inspector.ProofPath);
            Assert.Equal((verdict, verdict), ((await inspector.VerdictAsync()).Split(',')[0], (await page.VerdictAsync()).Split(',')[0]));
        }
    }

    [Fact]
    public async Task The_page_makes_the_same_sheet_as_the_command_for_any_limits_and_values()
    {
        string[] limits =
        [
            "", "standard = 'who-fridge'\nmax_lag = '20m'\nmax_missing = '1%'", "limits = ['hourly mean of temperature at most 5', 'daily mkt of temperature below 9']",
            "limits = ['temperature above -1 except for 1h in all', 'hourly mean of temperature between 2 and 6 °C']\nmax_gap = '12m'", "limits = ['humidity at most 60']",
        ];
        string[] zones = ["Europe/Berlin", "Asia/Kolkata", "-03:30", "UTC"];
        await using VerifierPage page = await VerifierPage.OpenAsync(chromium, inspector.NetworkPath);
        for (int seed = 0; seed < 20; seed++)
        {
            var random = new Random(seed);
            string toml = $"[device]\ntime_zone = '{zones[seed % 4]}'\n[[stream]]\nname = 'fridge'\ntitle = '<b>\"A\" & {{{{zone}}}}'\n{limits[seed % 5]}";
            using var device = new SimulatedDevice(toml, chain: inspector.Chain) { NowNanos = April - (4 * Day) };
            bool hasNetwork = seed % 7 != 0;
            int scale = random.Next(4);
            for (int step = random.Next(1, 400); step >= 0; step--)
            {
                device.NowNanos += random.Next(1, random.Next(30) == 0 ? 30_000 : 900) * UnixNanos.PerSecond;
                Value value = random.Next(20) == 0 ? Value.Failed : Value.Number(random.Next(-30, 130), scale + random.Next(2));
                device.Record(SimulatedDevice.Fridge, device.NowNanos - (random.Next(25) == 0 ? Hour : 0), new Field(SimulatedDevice.Temperature, value));
                device.Record("door", device.NowNanos, new Field(new("contact"), random.Next(9) == 0 ? Value.Failed : Value.FromBoolean(random.Next(4) > 0)));
                if (random.Next(40) == 0)
                {
                    device.Note("<script>\u202E\n é {{device}}");
                }

                if (hasNetwork && (step == 0 || random.Next(40) == 0))
                {
                    device.Anchor();
                }
            }

            device.NowNanos += Minute;
            device.Record(SimulatedDevice.Fridge, device.NowNanos, new Field(SimulatedDevice.Temperature, Value.Number(4)));
            string report = device.Report(seed % 2 == 0 ? long.MinValue : April - (4 * Day), seed % 3 == 0 ? long.MaxValue : April + (9 * Day), hasNetwork);
            Assert.DoesNotContain("<script", report, StringComparison.Ordinal);
            Receive(report);
            await page.ChooseAsync(inspector.ProofPath);
            Assert.True(await page.Page.IsVisibleAsync("#proof-device:has-text('word for word')"), $"Seed {seed}: {await page.TextAsync("verdict")}");
        }
    }

    [Fact]
    public async Task A_door_whose_number_is_too_long_for_64_bits_counts_as_open_in_both_verifiers()
    {
        static void OpenDoor(SimulatedDevice device) => device.Record("door", device.NowNanos, new Field(new("open"), Value.ParseNumber("1.00000000000000000000000")));
        using SimulatedDevice device = Record(Pharmacy, March, March + (2 * Hour), time => time == March + Hour ? 125 : 45, OpenDoor);
        string report = device.Report();
        Assert.Contains("open for 35 min", report);

        inspector.Trust(device.Chain.Network);
        Receive(report);
        await using VerifierPage page = await VerifierPage.OpenAsync(chromium, inspector.NetworkPath);
        await page.ChooseAsync(inspector.ProofPath);
        Assert.StartsWith("authentic", await page.VerdictAsync());
    }

    [Theory]
    [InlineData(20, "Within limits", "02:00:00")]
    [InlineData(90, "Signed, not anchored. A rule was broken", "03:30:00")]
    public void A_report_of_the_running_month_ends_at_the_last_anchor_unless_that_is_over_an_hour_old(int minutesUnanchored, string headline, string end)
    {
        using SimulatedDevice device = Record(Pharmacy, March, March + (2 * Hour), _ => 45);
        for (int minute = 5; minute <= minutesUnanchored; minute += 5)
        {
            device.NowNanos += 5 * Minute;
            device.Record(SimulatedDevice.Fridge, device.NowNanos, new Field(SimulatedDevice.Temperature, Value.Number(25)));
        }

        string report = device.Report(March, April - 1);
        Assert.Contains($"<h2>{headline}</h2>", report);
        Assert.Contains($"<b>2026-03-01 00:00:00</b> to <b>2026-03-01 {end}</b>", report);
    }

    [Fact]
    public async Task With_no_network_the_command_still_writes_it_marked_as_signed_and_not_anchored()
    {
        using Device device = await Device.CreateAsync(Pharmacy);
        string csv = device.Files.Write("fridge.csv", "time,temperature (°C)\n2026-03-01T22:50:00Z,4.5\n2026-03-01T23:00:00Z,5.25\n");
        (await device.RunAsync("import", csv, "--stream", "fridge")).Expect();
        Outcome written = (await device.RunAsync("report", "--stream", "fridge", "-o", device.Files["report.html"], "--json")).Expect();
        Assert.Equal(("within", false), ((string?)written.Json["verdict"], (bool)written.Json["anchored"]!));
        string report = File.ReadAllText(device.Files["report.html"]);
        Assert.Contains("<h2>Signed, not anchored. Within limits</h2>", report);
        Assert.Equal(["2026-03-01", "2026-03-02"], Regex.Matches(report, @"<tr><td>([\d-]+)</td>").Select(day => day.Groups[1].Value));

        Outcome piped = await Child.RunAsync("sh", "-c", "cat \"$1\" | \"$0\" verify -", Repository.EdgeNode, device.Files["report.html"]);
        Assert.StartsWith("SIGNED, NOT ANCHORED: 2 readings", piped.Expect(1).Output);
        Assert.Contains("The report shows what its proof holds", piped.Output);
    }

    /// <summary>A reading every five minutes, in tenths of a degree, and an anchor each hour.</summary>
    private static SimulatedDevice Record(string toml, long fromNanos, long throughNanos, Func<long, int> tenthsAt, Action<SimulatedDevice>? also = null)
    {
        var device = new SimulatedDevice(toml);
        for (device.NowNanos = fromNanos; ; device.NowNanos += 5 * Minute)
        {
            device.Record(SimulatedDevice.Fridge, device.NowNanos, new Field(SimulatedDevice.Temperature, Value.Number(tenthsAt(device.NowNanos), 1)));
            also?.Invoke(device);
            if (device.NowNanos % Hour == 0)
            {
                device.Anchor();
            }

            if (device.NowNanos >= throughNanos)
            {
                return device;
            }
        }
    }

    /// <summary>The door stands open on the 10th, the fridge is briefly warm on the 20th, and it moves on the 25th.</summary>
    private static (string Report, NetworkFile Network) RecordMonth()
    {
        const long Warm = March + (9 * Day) + (14 * Hour);
        static int TenthsAt(long time) => time is >= Warm and < Warm + Hour ? 115 : time == March + (19 * Day) + (9 * Hour) ? 85 : 40 + (5 * (int)(time / (90 * Minute) % 4));
        static void Happen(SimulatedDevice device)
        {
            if (device.NowNanos is March or Warm - (10 * Minute) or Warm + (40 * Minute))
            {
                device.Record("door", device.NowNanos, new Field(new("closed"), Value.FromBoolean(device.NowNanos != Warm - (10 * Minute))));
            }

            if (device.NowNanos == Warm + (40 * Minute))
            {
                device.Note("Door was ajar. Closed it, and moved the stock to fridge 2. JM");
            }

            if (device.NowNanos == March + (24 * Day))
            {
                device.Restart(Pharmacy.Replace("Back room", "Cellar", StringComparison.Ordinal));
            }
        }

        using SimulatedDevice device = Record(Pharmacy, March, April, TenthsAt, Happen);
        return (device.Report(March, April - 1), device.Chain.Network);
    }

    private void Receive(string report) => inspector.Receive(System.Text.Encoding.UTF8.GetBytes(report));
}
