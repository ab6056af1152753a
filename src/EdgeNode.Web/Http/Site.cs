using System.Net.WebSockets;
using EdgeNode.Pipeline;
using EdgeNode.Web.Events;
using EdgeNode.Web.Queries;
using EdgeNode.Web.Rpc;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting.Server;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.WebSockets;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Options;
using static Microsoft.AspNetCore.Http.StatusCodes;

namespace EdgeNode.Web.Http;

/// <summary>Checks each request, and hands it to its route. No route changes anything.</summary>
internal sealed class Site : IHttpApplication<HttpContext>
{
    public static readonly TimeSpan PingEvery = TimeSpan.FromSeconds(30);

    /// <summary>A socket that has not answered a ping for so long is closed.</summary>
    public static readonly TimeSpan LongestSilence = TimeSpan.FromMinutes(2);

    private const string SocketProtocol = "edgenode";
    private const string ContentPolicy = "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'";

    private readonly Node node;
    private readonly Access access;
    private readonly Feed feed;
    private readonly CancellationToken stop;
    private readonly Lanes lanes = new();
    private readonly Dispatcher dispatcher;
    private readonly WebSocketMiddleware sockets;

    public Site(Node node, Access access, Feed feed, CancellationToken stop)
    {
        (this.node, this.access, this.feed, this.stop) = (node, access, feed, stop);
        dispatcher = new Dispatcher(node, [.. new NeoMethods(node, stop).All, .. new NodeMethods(node, lanes).All]);
        var options = new WebSocketOptions { KeepAliveInterval = PingEvery, KeepAliveTimeout = LongestSilence };
        sockets = new WebSocketMiddleware(ServeSocketAsync, Options.Create(options), NullLoggerFactory.Instance);
    }

    public HttpContext CreateContext(IFeatureCollection contextFeatures) => new DefaultHttpContext(contextFeatures);

    public void DisposeContext(HttpContext context, Exception? exception)
    {
        if (exception is not null && !stop.IsCancellationRequested)
        {
            node.Log.LogDebug(exception, "A request failed: {Cause}", exception.Message);
        }
    }

    public Task ProcessRequestAsync(HttpContext context)
    {
        (HttpRequest request, HttpResponse response) = (context.Request, context.Response);
        (response.Headers.CacheControl, response.Headers.XContentTypeOptions, response.Headers.ContentSecurityPolicy) = ("no-store", "nosniff", ContentPolicy);
        response.Headers["Cross-Origin-Resource-Policy"] = "same-origin";
        if (access.WhyForeign(request) is { } cause)
        {
            return response.SendTextAsync(Status403Forbidden, cause);
        }

        string path = request.Path.Value ?? "";
        bool reads = request.Method is "GET" or "HEAD";
        if (reads && path.StartsWith(PageFiles.Folder, StringComparison.Ordinal))
        {
            return PageFiles.SendAsync(response, Status200OK, path[PageFiles.Folder.Length..]);
        }

        if (!access.Admits(request))
        {
            // The page then asks for the token.
            response.Headers.WWWAuthenticate = "Bearer";
            return reads && path == "/"
                ? PageFiles.SendAsync(response, Status401Unauthorized, PageFiles.Index)
                : response.SendTextAsync(Status401Unauthorized, "The token is missing or wrong. Send 'Authorization: Bearer TOKEN'.");
        }

        return path switch
        {
            "/" when request.Method == "POST" => AnswerAsync(context),
            _ when !reads => RefuseMethodAsync(response, path),
            "/" => PageFiles.SendAsync(response, Status200OK, PageFiles.Index),
            "/ws" => sockets.Invoke(context),
            "/proof" => ProofDownload.SendAsync(node, lanes, context),
            "/metrics" => SendMetricsAsync(context),
            "/healthz" => Health.SendAsync(node, response),
            _ => response.SendNotFoundAsync(),
        };
    }

    private static Task RefuseMethodAsync(HttpResponse response, string path)
    {
        response.Headers.Allow = path == "/" ? "GET, HEAD, POST" : "GET, HEAD";
        return response.SendTextAsync(Status405MethodNotAllowed, "The node can only be read. Post JSON-RPC to /.");
    }

    private async Task SendMetricsAsync(HttpContext context) => await context.Response.SendAsync(
        Status200OK, Prometheus.ContentType, await lanes.Status.RunAsync(() => Prometheus.Write(node.GetStatus()), context.RequestAborted));

    private async Task AnswerAsync(HttpContext context)
    {
        using var request = new MemoryStream();
        try
        {
            await context.Request.BodyReader.CopyToAsync(request, context.RequestAborted);
        }
        catch (BadHttpRequestException error) when (error.StatusCode == Status413PayloadTooLarge)
        {
            await context.Response.SendTextAsync(error.StatusCode, $"A request has at most {Words.Count(WebServer.MaxRequestBytes, "byte")}.");
            return;
        }

        using var either = CancellationTokenSource.CreateLinkedTokenSource(stop, context.RequestAborted);
        ReadOnlyMemory<byte> reply = await dispatcher.AnswerAsync(request.ToArray(), either.Token);
        context.Response.StatusCode = Status204NoContent;
        await (reply.IsEmpty ? Task.CompletedTask : context.Response.SendAsync(Status200OK, "application/json; charset=utf-8", reply));
    }

    private async Task ServeSocketAsync(HttpContext context)
    {
        if (!context.WebSockets.IsWebSocketRequest || feed.Join() is not { } subscriber)
        {
            await (context.WebSockets.IsWebSocketRequest
                ? context.Response.SendTextAsync(Status503ServiceUnavailable, $"The node serves at most {Feed.MaxSockets} WebSockets at a time.")
                : context.Response.SendTextAsync(Status400BadRequest, "This path takes a WebSocket."));
            return;
        }

        try
        {
            using WebSocket socket = await context.WebSockets.AcceptWebSocketAsync(context.WebSockets.WebSocketRequestedProtocols.Contains(SocketProtocol) ? SocketProtocol : null);
            using var served = new RpcSocket(node, feed, subscriber, socket);
            using var either = CancellationTokenSource.CreateLinkedTokenSource(stop, context.RequestAborted);
            await served.RunAsync(dispatcher, either.Token);
        }
        finally
        {
            feed.Leave(subscriber);
        }
    }
}
