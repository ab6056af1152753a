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
        IDownload download = await page.RunAndWaitForDownloadAsync(() => page.GetByText("Download proof").ClickAsync());
        await download.SaveAsAsync(node.Device.Files["proof"]);
        Outcome verified = (await Child.RunAsync(Repository.EdgeNode, "verify", node.Device.Files["proof"], "--network", network.File, "--device", node.Device.Address, "--csv")).Expect();
        Assert.Equal(["4.25", "7.5"], verified.Output.TrimEnd().Split('\n')[1..].Select(line => line.Split(',')[1]));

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
        using Served node = await Served.StartAsync($"token_file = '{files.Write("token", Token)}'\n[gateway]\ndevices = ['NVg7LjGcUSrgxgjX3zEgqaksfMaiS8Z6e1']", await stage.Network);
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
        await ShownAsync(page, "#devices:has-text('NVg7LjGc')");
        await ShownAsync(page, "#charts:has-text('<b>door'):has-text('<img src=x>')");

        // The socket too has got in with the token.
        node.Http.DefaultRequestHeaders.Authorization = new("Bearer", Token);
        await Wait.UntilAsync(async () => await node.MetricAsync("web_sockets") == 1);
        Assert.Equal(0, await page.Locator("main b, main i, main img").CountAsync());
        Assert.False(await tab.ScrollsSidewaysAsync());

        const string Ground = "getComputedStyle(document.body).backgroundColor";
        string light = await page.EvaluateAsync<string>(Ground);
        await tab.ScreenshotAsync("phone-light");
        await page.EmulateMediaAsync(new() { ColorScheme = ColorScheme.Dark });
        await tab.ScreenshotAsync("phone-dark");
        Assert.NotEqual(light, await page.EvaluateAsync<string>(Ground));
        Assert.All(tab.Errors, error => Assert.Contains("401", error, StringComparison.Ordinal));
    }

    private static Task ShownAsync(IPage page, string selector) => page.Locator(selector).First.WaitForAsync();
}
