using Microsoft.Playwright;

namespace EdgeNode.Web.Tests;

public sealed class PageTests(Stage stage, Chromium chromium)
{
    [Fact]
    public async Task A_reading_over_mqtt_is_charted_becomes_anchored_and_its_downloaded_proof_verifies()
    {
        PrivateNetwork network = await stage.Network;
        using Served node = await Served.StartAsync(network: network);
        await using Tab tab = await chromium.OpenAsync(node.Url);
        IPage page = tab.Page;
        await ShownAsync(page, "#empty:has-text('No readings yet')");
        await node.PublishAsync("fridge", """{"temperature":4.25}""");
        await ShownAsync(page, "figure:has-text('temperature') .value:has-text('4.25 °C')");
        await node.PublishAsync("fridge", """{"temperature":7.5}""");
        await ShownAsync(page, "figure:has-text('4.25 to 7.5') .waiting");
        Assert.Equal(0, await page.Locator("figure .anchored").CountAsync());

        await node.AnchorAsync();
        await ShownAsync(page, "figure:not(:has(.waiting)) .anchored");
        await ShownAsync(page, "#tiles:has-text('Block')");
        Assert.Equal(["4.25", "7.5"], await VerifyDownloadAsync(page, node.Device, network));
        Assert.Equal(["4.25", "7.5"], await VerifyDownloadAsync(page, node.Device, network, "Download report"));

        await tab.ScreenshotAsync("live");
        Assert.Empty(tab.Errors);
        Assert.All(tab.Requests, url => Assert.StartsWith(node.Url, url, StringComparison.Ordinal));
        node.Device.Node!.Kill();
        await ShownAsync(page, "#headline:has-text('cannot be reached')");
    }

    [Fact]
    public async Task A_year_shows_its_one_peak_and_dragging_zooms_in()
    {
        Served node = await stage.Node;
        await node.ImportAsync("year", "time,t\n" + string.Concat(Enumerable.Range(0, 52_560).Select(i => $"{1_700_000_000 + (600 * i)},{(i == 40_000 ? 19.5 : 4 + (i % 2))}\n")));
        await using Tab tab = await chromium.OpenAsync($"{node.Url}#stream=year");
        await ShownAsync(tab.Page, "#view:has-text('4 to 19.5'):has-text('52,560 readings')");

        ILocator plot = tab.Page.Locator("figure svg");
        await plot.DragToAsync(plot, new() { SourcePosition = new() { X = 100, Y = 50 }, TargetPosition = new() { X = 300, Y = 50 } });
        await ShownAsync(tab.Page, "figure:has-text('4 to 5')");
        await tab.Page.GoBackAsync();
        await ShownAsync(tab.Page, "figure:has-text('4 to 19.5')");
        Assert.Empty(tab.Errors);
    }

    [Fact]
    public async Task On_a_phone_it_asks_for_the_token_shows_faults_and_keeps_text_as_text()
    {
        const string Token = "0123456789abcdef>>>???";
        using var files = new TempFolder();
        using Served node = await Served.StartAsync($"token_file = '{files.Write("token", Token)}'\n[[source]]\ntype = 'system'\nevery = '500ms'\nchannels.load = {{ max = -1 }}");
        await node.PublishAsync("<i>shed", """{"<b>door":true,"note":"<img src=x>"}""");
        await node.PublishAsync("broken", "{");
        await using Tab tab = await chromium.OpenAsync($"{node.Url}#stream=%3Ci%3Eshed", Tab.PhoneWidth);
        IPage page = tab.Page;
        async Task LogInAsync(string token)
        {
            await page.FillAsync("#token", token);
            await page.PressAsync("#token", "Enter");
        }

        await LogInAsync("0123456789abcdefg");
        await ShownAsync(page, "#refusal:has-text('not the node')");
        await tab.ScreenshotAsync("token");
        await LogInAsync(Token);
        await ShownAsync(page, "#verdict:has-text('attention'):has-text('Mend the sender')");
        await ShownAsync(page, "#charts:has-text('<b>door'):has-text('<img src=x>')");
        Assert.Equal(0, await page.Locator("main b, main i, main img").CountAsync());

        await page.ClickAsync("#streams a:has-text('sensor fault')");
        await ShownAsync(page, "figure:has-text('load'):has-text('Failed'):has(path.failed)");

        // The socket too has got in with the token.
        node.Http.DefaultRequestHeaders.Authorization = new("Bearer", Token);
        await Wait.UntilAsync(async () => await node.MetricAsync("web_sockets") == 1);
        Assert.False(await tab.ScrollsSidewaysAsync());

        const string Ground = "getComputedStyle(document.body).backgroundColor";
        string light = await page.EvaluateAsync<string>(Ground);
        await tab.ScreenshotAsync("phone-light");
        await page.EmulateMediaAsync(new() { ColorScheme = ColorScheme.Dark });
        await tab.ScreenshotAsync("phone-dark");
        Assert.NotEqual(light, await page.EvaluateAsync<string>(Ground));
        Assert.All(tab.Errors, error => Assert.Contains("401", error, StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_gateway_lists_its_devices_and_proves_their_copies()
    {
        PrivateNetwork network = await stage.Network;
        using Device device = await Device.CreateAsync();
        using Served gateway = await Served.StartAsync($"[gateway]\nmin_interval = '1s'\ndevices = ['{device.Address}']", network);
        device.Configure($"[anchor]\nvia = 'mqtt'\n[mqtt]\nbroker = 'mqtt://127.0.0.1:{gateway.MqttPort}'\n", network.File);
        string others = string.Concat(Enumerable.Range(1, 25).Select(i => $",c{i}"));
        (await device.RunAsync("import", device.Files.Write("in.csv", $"time,t{others}\n2026-01-01T00:00:00Z,3.5{others.Replace('c', '1')}\n"), "--stream", "van")).Expect();
        (await device.RunAsync("anchor", "--wait")).Expect();

        await using Tab tab = await chromium.OpenAsync(gateway.Url);
        await tab.Page.ClickAsync($"#devices tr:has-text('Anchored') a:has-text('{device.Address}')");
        await ShownAsync(tab.Page, "figure:has-text('3.5') .strip");
        await tab.Page.SelectOptionAsync("#channels", "Channels c24 to c25");
        await ShownAsync(tab.Page, "figure:has-text('c25'):has-text('125')");
        Assert.Equal(["3.5"], await VerifyDownloadAsync(tab.Page, device, network));
        await tab.ScreenshotAsync("gateway");
        Assert.Empty(tab.Errors);
    }

    /// <summary>The first channel of the proof or report that one of the page's buttons gives.</summary>
    private static async Task<string[]> VerifyDownloadAsync(IPage page, Device device, PrivateNetwork network, string button = "Download proof")
    {
        IDownload download = await page.RunAndWaitForDownloadAsync(() => page.GetByText(button).ClickAsync());
        await download.SaveAsAsync(device.Files["proof"]);
        Outcome verified = await Child.RunAsync(Repository.EdgeNode, "verify", device.Files["proof"], "--network", network.File, "--device", device.Address, "--csv");
        return [.. verified.Expect().Output.TrimEnd().Split('\n')[1..].Select(line => line.Split(',')[1])];
    }

    private static Task ShownAsync(IPage page, string selector) => page.Locator(selector).First.WaitForAsync();
}
