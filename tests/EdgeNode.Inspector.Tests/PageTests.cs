using Microsoft.Playwright;
using static EdgeNode.Inspector.Tests.Inspector;

namespace EdgeNode.Inspector.Tests;

public sealed class PageTests(Chromium chromium) : IDisposable
{
    private readonly Inspector inspector = new();

    public void Dispose() => inspector.Dispose();

    [Theory]
    [InlineData(Tab.PhoneWidth)]
    [InlineData(Tab.DesktopWidth)]
    public async Task A_good_proof_a_broken_rule_and_a_forgery_differ_in_words_sign_and_colour(int width)
    {
        byte[] week = Week();
        await using VerifierPage page = await VerifierPage.OpenAsync(chromium, inspector.NetworkPath, width);
        await page.Tab.ScreenshotAsync($"empty-{width}");
        List<string> looks = [];
        async Task SeeAsync(string name, string headline)
        {
            Assert.Equal(headline, await page.TextAsync("headline"));
            Assert.False(await page.Tab.ScrollsSidewaysAsync());
            looks.Add(await page.Page.EvaluateAsync<string>("getComputedStyle(document.querySelector('#verdict header')).backgroundColor"));
            looks.Add((await page.Page.GetAttributeAsync("#sign-path", "d"))!);
            await page.Tab.ScreenshotAsync($"{name}-{width}");
        }

        inspector.Receive(week);
        await page.ChooseAsync(inspector.ProofPath);
        await SeeAsync("authentic", "Authentic. Limits not checked");
        await page.TypeAsync("lowest", "2");
        await page.TypeAsync("highest", "12");
        await SeeAsync("within", "Authentic and within limits");
        await page.TypeAsync("highest", "8");
        await page.TypeAsync("max-gap", "15 minutes");
        await SeeAsync("broken", "Authentic, but 2 rules are broken");
        Assert.Contains("2026-03-03 14:00:00 UTC\t4 hours\t11.5 °C, too high", await page.TextAsync("judgements"));
        foreach (string mark in (string[])["values", "limit", "gap", "excursion", "anchor"])
        {
            Assert.NotEmpty((await page.Page.GetAttributeAsync($"#chart .{mark}", "d"))!);
        }

        inspector.Receive(Forgery.ChangeValue(week));
        await page.ChooseAsync(inspector.ProofPath);
        await SeeAsync("forgery", "Do not trust this file");
        Assert.Distinct(looks);
    }

    [Fact]
    public async Task A_dropped_proof_prints_as_a_certificate_of_one_page()
    {
        byte[] week = Week();
        await using VerifierPage page = await VerifierPage.OpenAsync(chromium, inspector.NetworkPath);
        await page.Page.EvaluateAsync(
            """
            proof => {
              const dataTransfer = new DataTransfer();
              dataTransfer.items.add(new File([Uint8Array.from(atob(proof), letter => letter.charCodeAt(0))], "week.proof"));
              document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
            }
            """,
            Convert.ToBase64String(week));
        await page.UntilCheckedAsync();
        await page.TypeAsync("highest", "8");
        await page.Page.EmulateMediaAsync(new() { Media = Media.Print });
        string printed = await page.Page.InnerTextAsync("main");
        Assert.Contains(Convert.ToHexStringLower(Hash256.Of(week).AsSpan()), printed);
        Assert.Contains(inspector.Builder.Key.ScriptHash.ToAddress(), printed);
        Assert.DoesNotContain("Download", printed);

        byte[] pdf = await page.Page.PdfAsync(new() { Format = "A4", Path = Tab.ScreenshotFolder is { } folder ? Path.Combine(folder, "certificate.pdf") : null });
        Assert.Equal(1, pdf.AsSpan().Count("/Type /Page\n"u8));
    }

    [Fact]
    public async Task A_rule_that_cannot_be_read_is_never_reported_as_met()
    {
        inspector.Receive(inspector.Seal(0, "4 5").Anchor(Monday + (10 * Minute)).Complete());
        await using VerifierPage page = await VerifierPage.OpenAsync(chromium, inspector.NetworkPath);
        await page.ChooseAsync(inspector.ProofPath);
        await page.TypeAsync("highest", "8,5");
        Assert.Equal("Authentic and within limits", await page.TextAsync("headline"));
        await page.TypeAsync("max-gap", "5");
        Assert.Equal("Authentic. Rules not checked", await page.TextAsync("headline"));
        Assert.Contains("such as 30s", await page.TextAsync("mistake"));
    }

    [Fact]
    public async Task Markup_formulas_and_escapes_stay_text_in_the_page_the_terminal_and_the_CSV()
    {
        const string Markup = "<script>alert(1)</script><img src=x>";
        string[] texts = [Markup, "=cmd()", "\e[2J\nAUTHENTIC", "\u202Eevil", "@x", "1e3", "12 kg", "n/a", "NULL", "", " x", "#FAILED", "a;=1", "'", "plain"];
        using var builder = new ProofBuilder(inspector.Chain, Markup);
        builder.Seal([new(Markup, "<b>"), new("=cmd()\e[2J")], texts.Select(text => (Monday, new[] { Value.Number(9), Value.FromText(text) })));
        inspector.Receive(builder.Anchor(Monday).Complete());

        string report = (await inspector.VerifyAsync("--expect", $"{Markup} below 8")).Expect(1).Output;
        Assert.Contains("=cmd()\\u001B[2J", report);
        Assert.DoesNotContain('\e', report);
        string csv = (await inspector.VerifyAsync("--csv")).Expect().Output;
        Assert.Contains(",9,'=cmd()\n", csv);
        Outcome onScreen = await Child.RunAsync("script", "-qec", $"'{Repository.EdgeNode}' verify '{inspector.ProofPath}' --network '{inspector.NetworkPath}' --csv", "/dev/null");
        Assert.Contains("\\u001B[2J", onScreen.Expect().Output);
        Assert.DoesNotContain("\e[2J", onScreen.Output, StringComparison.Ordinal);

        await using VerifierPage page = await VerifierPage.OpenAsync(chromium, inspector.NetworkPath);
        await page.ChooseAsync(inspector.ProofPath);
        await page.TypeAsync("highest", "8");
        foreach (string id in (string[])["verdict", "judgements", "chart-title", "facts", "readings"])
        {
            Assert.Contains(Markup, await page.TextAsync(id));
        }

        Assert.Contains("\\u202eevil", await page.TextAsync("readings"));
        Assert.Equal(0, await page.Page.Locator("main script, main img").CountAsync());
        Assert.Equal(csv, await page.DownloadAsync());
    }

    [Fact]
    public async Task Declared_limits_need_no_typing_and_what_was_typed_outlasts_a_reload()
    {
        const string Declared = "[device]\ntime_zone = 'Europe/Berlin'\n[[stream]]\nname = 'fridge'\ntitle = 'Fridge 1'\nlimits = ['temperature between 2 and 8']";
        using var device = new SimulatedDevice(Declared, chain: inspector.Chain) { NowNanos = Monday };
        device.Record(SimulatedDevice.Fridge, Monday, new Core.Field(SimulatedDevice.Temperature, Value.Number(6)));
        device.Anchor();
        inspector.Receive(device.Prove());
        await using VerifierPage page = await VerifierPage.OpenAsync(chromium, inspector.NetworkPath);
        await page.ChooseAsync(inspector.ProofPath);
        Assert.Equal("Authentic and within limits", await page.TextAsync("headline"));
        Assert.StartsWith("Stream “fridge” (“Fridge 1”): 1 reading, 2026-03-02 01:00:00 UTC+01:00 to ", await page.TextAsync("subline"));

        await page.TypeAsync("device", device.Key.Address);
        await page.TypeAsync("highest", "5");
        await page.Page.ReloadAsync();
        await page.TrustAsync(inspector.NetworkPath);
        await page.ChooseAsync(inspector.ProofPath);
        Assert.Equal("Authentic, but a rule is broken", await page.TextAsync("headline"));
        Assert.EndsWith("That is the one you expect.", await page.TextAsync("proof-device"));
    }

    [Fact]
    public async Task The_command_writes_the_page_out()
    {
        (await Child.RunAsync(Repository.EdgeNode, "verifier", "-o", inspector.Files["page.html"])).Expect();
        Assert.Equal(File.ReadAllText(Path.Combine(Repository.Root, "verify.html")), File.ReadAllText(inspector.Files["page.html"]));
    }

    /// <summary>A fridge that warms for four hours on Tuesday and is not read for five on Friday.</summary>
    private byte[] Week()
    {
        const int MinutesPerDay = 1440;
        for (int first = 0; first < 7 * MinutesPerDay; first += 360)
        {
            inspector.Seal(first, string.Join(' ', Enumerable.Range(0, 36).Select(i => first + (10 * i)).Select(minute =>
                minute is >= MinutesPerDay + 840 and < MinutesPerDay + 1080 ? $"{11.5 - (Math.Abs(minute - MinutesPerDay - 960) / 40.0):0.0}"
                : minute is >= (4 * MinutesPerDay) + 300 and < (4 * MinutesPerDay) + 600 ? "!"
                : $"{4.8 + Math.Sin(minute / 23.0) + (0.6 * Math.Sin(minute / 229.0)):0.0}")));
            inspector.Anchor(first + 351);
        }

        return inspector.Builder.Complete();
    }
}
