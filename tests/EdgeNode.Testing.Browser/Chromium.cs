using Microsoft.Playwright;

namespace EdgeNode.Testing;

/// <summary>The system's Chromium, headless, started on first use. Share one as a class or assembly fixture.</summary>
public sealed class Chromium : IAsyncDisposable
{
    private static readonly string[] Quiet =
        ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync"];

    private readonly Lazy<Task<(IPlaywright Driver, IBrowser Browser)>> started = new(StartAsync);

    /// <summary>Opens a page with cookies and storage of its own.</summary>
    public async Task<Tab> OpenAsync(string url, int width = Tab.DesktopWidth)
    {
        IPage page = await (await started.Value).Browser.NewPageAsync(new() { ViewportSize = new() { Width = width, Height = 900 } });
        var tab = new Tab(page);
        await page.GotoAsync(url);
        return tab;
    }

    public async ValueTask DisposeAsync()
    {
        if (started is { IsValueCreated: true, Value.IsCompletedSuccessfully: true })
        {
            (IPlaywright driver, IBrowser browser) = await started.Value;
            await browser.DisposeAsync();
            driver.Dispose();
        }
    }

    private static async Task<(IPlaywright, IBrowser)> StartAsync()
    {
        string path = Environment.GetEnvironmentVariable("EDGENODE_CHROMIUM") ?? Prerequisite.Program("chromium");
        IPlaywright driver = await Playwright.CreateAsync();
        return (driver, await driver.Chromium.LaunchAsync(new() { ExecutablePath = path, Args = Quiet }));
    }
}
