using System.Collections.Concurrent;
using Microsoft.Playwright;

namespace EdgeNode.Testing;

/// <summary>An open page, and what it has done that a test may want to rule out.</summary>
public sealed class Tab : IAsyncDisposable
{
    public const int PhoneWidth = 375;
    public const int DesktopWidth = 1200;

    internal Tab(IPage page)
    {
        Page = page;
        page.SetDefaultTimeout(120_000);
        page.Request += (_, request) => Requests.Enqueue(request.Url);
        page.PageError += (_, error) => Errors.Enqueue(error);
        page.Console += (_, message) =>
        {
            if (message.Type == "error")
            {
                Errors.Enqueue(message.Text);
            }
        };
    }

    /// <summary>Where screenshots go: <c>EDGENODE_SCREENSHOTS</c>, if it is set.</summary>
    public static string? ScreenshotFolder => Environment.GetEnvironmentVariable("EDGENODE_SCREENSHOTS");

    public IPage Page { get; }

    /// <summary>The address of every request, the page's own first.</summary>
    public ConcurrentQueue<string> Requests { get; } = new();

    /// <summary>Uncaught exceptions and errors on the console, among them breaches of the content security policy.</summary>
    public ConcurrentQueue<string> Errors { get; } = new();

    public Task<bool> ScrollsSidewaysAsync() => Page.EvaluateAsync<bool>("document.documentElement.scrollWidth > document.documentElement.clientWidth");

    /// <summary>Saves the whole page for a person to look at, if there is a <see cref="ScreenshotFolder"/>.</summary>
    public Task ScreenshotAsync(string name) =>
        ScreenshotFolder is { } folder ? Page.ScreenshotAsync(new() { Path = Path.Combine(folder, $"{name}.png"), FullPage = true }) : Task.CompletedTask;

    public async ValueTask DisposeAsync() => await Page.Context.CloseAsync();
}
