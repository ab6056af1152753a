using Microsoft.Playwright;

namespace EdgeNode.Inspector.Tests;

/// <summary>verify.html, opened from disk and used as a person would. Disposing checks that it made no request and met no error.</summary>
internal sealed class VerifierPage(Tab tab) : IAsyncDisposable
{
    private static readonly string Address = new Uri(Path.Combine(Repository.Root, "verify.html")).AbsoluteUri;

    public Tab Tab => tab;

    public IPage Page => tab.Page;

    public static async Task<VerifierPage> OpenAsync(Chromium chromium, string? networkPath, int width = Tab.DesktopWidth)
    {
        var page = new VerifierPage(await chromium.OpenAsync(Address, width));
        await page.TrustAsync(networkPath);
        return page;
    }

    /// <summary>With null, the choice is only unfolded.</summary>
    public async Task TrustAsync(string? networkPath)
    {
        await Page.ClickAsync("summary");
        if (networkPath is not null)
        {
            await Page.SelectOptionAsync("#root", "file");
            await Page.SetInputFilesAsync("#network", networkPath);
        }
    }

    /// <summary>Loads the page anew, without what was typed.</summary>
    public async Task ForgetAsync()
    {
        await Page.EvaluateAsync("sessionStorage.clear()");
        await Page.GotoAsync(Address);
    }

    public async Task ChooseAsync(string proofPath)
    {
        await Page.SetInputFilesAsync("#proof", new FilePayload { Name = Path.GetFileName(proofPath), MimeType = "application/octet-stream", Buffer = File.ReadAllBytes(proofPath) });
        await UntilCheckedAsync();
    }

    public Task UntilCheckedAsync() => Page.WaitForSelectorAsync("body[aria-busy=false]");

    /// <summary>Runs a function in the worker, which holds all the checking code.</summary>
    public async Task<T> InWorkerAsync<T>(string function, object? argument = null)
    {
        await UntilCheckedAsync();
        return await Page.Workers[^1].EvaluateAsync<T>(function, argument);
    }

    public async Task TypeAsync(string field, string text)
    {
        await (field == "standard" ? Page.SelectOptionAsync("#standard", text) : Page.FillAsync($"#{field}", text));
        await Page.Locator($"#{field}").BlurAsync();
        await UntilCheckedAsync();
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
        Assert.DoesNotContain(tab.Requests, request => request != Address && !request.StartsWith("blob:", StringComparison.Ordinal));
    }
}
