using System.Collections.Concurrent;
using System.Net;

namespace EdgeNode.Web.Tests.Support;

/// <summary>A receiver on loopback that keeps what it is sent. It is down until it is started.</summary>
internal sealed class Webhook : IDisposable
{
    private readonly HttpListener listener = new();
    private readonly ConcurrentQueue<(string Path, string? Authorization, string Body)> calls = new();

    public string Url { get; } = $"http://127.0.0.1:{Loopback.FreePort()}/";

    public void Start()
    {
        listener.Prefixes.Add(Url);
        listener.Start();
        _ = Task.Run(ServeAsync);
    }

    public async Task<(string? Authorization, string Body)> ReceivedAsync(string path, string text = "")
    {
        bool IsWanted((string Path, string? Authorization, string Body) call) => call.Path == path && call.Body.Contains(text, StringComparison.Ordinal);
        await Wait.UntilAsync(() => calls.Any(IsWanted));
        var found = calls.First(IsWanted);
        return (found.Authorization, found.Body);
    }

    public int Count(string path) => calls.Count(call => call.Path == path);

    public void Dispose() => listener.Close();

    private async Task ServeAsync()
    {
        while (true)
        {
            HttpListenerContext call = await listener.GetContextAsync();
            using var body = new StreamReader(call.Request.InputStream);
            calls.Enqueue((call.Request.Url!.AbsolutePath, call.Request.Headers["Authorization"], await body.ReadToEndAsync()));
            call.Response.Close();
        }
    }
}
