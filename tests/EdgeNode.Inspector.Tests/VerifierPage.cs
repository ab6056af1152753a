using Microsoft.Playwright;

namespace EdgeNode.Inspector.Tests;

/// <summary>verify.html, opened from disk and used as a person would. Disposing checks that it made no request and met no error.</summary>
internal sealed class VerifierPage(Tab tab) : IAsyncDisposable
{
    public Tab Tab => tab;

    public IPage Page => tab.Page;

    public static async Task<VerifierPage> OpenAsync(Chromium chromium, string? networkPath, int width = Tab.DesktopWidth)
    {
        var page = new VerifierPage(await chromium.OpenAsync(new Uri(Path.Combine(Repository.Root, "verify.html")).AbsoluteUri, width));
        await page.Page.ClickAsync("summary");
        if (networkPath is not null)
        {
            await page.Page.SelectOptionAsync("#root", "file");
            await page.Page.SetInputFilesAsync("#network", networkPath);
        }

        return page;
    }

    public async Task ChooseAsync(string proofPath)
    {
        await Page.SetInputFilesAsync("#proof", new FilePayload { Name = Path.GetFileName(proofPath), MimeType = "application/octet-stream", Buffer = File.ReadAllBytes(proofPath) });
        await UntilCheckedAsync();
    }

    public Task UntilCheckedAsync() => Page.WaitForSelectorAsync("#verdict[data-verdict]:not([data-verdict=busy])");

    public async Task TypeAsync(string field, string text)
    {
        await Page.FillAsync($"#{field}", text);
        await Page.Locator($"#{field}").BlurAsync();
    }

    /// <summary>The fault; or "authentic", then each rule's kind, answer and count of breaches, then each warning's kind.</summary>
    public Task<string> VerdictAsync() => Page.EvaluateAsync<string>(
        """
        document.querySelector("#verdict").dataset.fault || ["authentic",
          ...[...document.querySelectorAll(".rule")].map(rule => rule.dataset.judgement),
          ...[...document.querySelectorAll("#warnings li")].map(warning => warning.className)].join(", ")
        """);

    public Task<string> TextAsync(string id) => Page.InnerTextAsync($"#{id}");

    public async Task<string> DownloadAsync() => await File.ReadAllTextAsync(await (await Page.RunAndWaitForDownloadAsync(() => Page.ClickAsync("#download"))).PathAsync());

    public async ValueTask DisposeAsync()
    {
        await tab.DisposeAsync();
        Assert.Empty(tab.Errors);
        Assert.Single(tab.Requests);
    }
}
