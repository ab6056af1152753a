using System.Net.WebSockets;
using EdgeNode.Core;
using EdgeNode.Pipeline.Anchoring;
using EdgeNode.Pipeline.Recording;
using EdgeNode.Pipeline.Reports;
using EdgeNode.Storage;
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

/// <summary>Checks each request, and hands it to its route. Only <see cref="AlarmMethods"/> changes anything.</summary>
internal sealed class Site : IHttpApplication<HttpContext>
{
    public static readonly TimeSpan PingEvery = TimeSpan.FromSeconds(30);

    /// <summary>A socket that has not answered a ping for so long is closed.</summary>
    public static readonly TimeSpan LongestSilence = TimeSpan.FromMinutes(2);

    private const string SocketProtocol = "edgenode";
    private const string ContentPolicy = "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'";

    private readonly ReadingView store;
    private readonly Recorder recorder;
    private readonly ChainLink? chain;
    private readonly Func<Status> getStatus;
    private readonly Downloads downloads;
    private readonly ILogger log;
    private readonly Access access;
    private readonly Feed feed;
    private readonly CancellationToken stop;
    private readonly StoreQueues queues = new();
    private readonly Dispatcher dispatcher;
    private readonly WebSocketMiddleware sockets;

    public Site(
        ReadingView store, Recorder recorder, ChainLink? chain, Reporter reporter, AlarmMethods alarms, Func<Status> getStatus, Access access, Feed feed, TimeProvider time, ILogger log, CancellationToken stop)
    {
        this.store = store;
        this.recorder = recorder;
        this.chain = chain;
        this.getStatus = getStatus;
        this.access = access;
        this.feed = feed;
        this.log = log;
        this.stop = stop;
        var proofs = new ProofQuery(store, chain);
        downloads = new Downloads(proofs, reporter, queues);
        dispatcher = new Dispatcher([.. new NeoMethods(chain, time, stop).All, .. new NodeMethods(store, recorder, getStatus, proofs, queues).All, .. alarms.All], time, log);
        var options = new WebSocketOptions { KeepAliveInterval = PingEvery, KeepAliveTimeout = LongestSilence };
        sockets = new WebSocketMiddleware(ServeSocketAsync, Options.Create(options), NullLoggerFactory.Instance);
    }

    public HttpContext CreateContext(IFeatureCollection contextFeatures) => new DefaultHttpContext(contextFeatures);

    public void DisposeContext(HttpContext context, Exception? exception)
    {
        if (exception is not null && !stop.IsCancellationRequested)
        {
            log.LogDebug(exception, "A request failed: {Cause}", exception.Message);
        }
    }

    public Task ProcessRequestAsync(HttpContext context)
    {
        (HttpRequest request, HttpResponse response) = (context.Request, context.Response);
        response.Headers.CacheControl = "no-store";
        response.Headers.XContentTypeOptions = "nosniff";
        response.Headers.ContentSecurityPolicy = ContentPolicy;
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
            "/proof" => downloads.SendProofAsync(context),
            "/report" => downloads.SendReportAsync(context),
            "/metrics" => SendMetricsAsync(context),
            "/healthz" => Health.SendAsync(recorder, response),
            _ => response.SendNotFoundAsync(),
        };
    }

    private static Task RefuseMethodAsync(HttpResponse response, string path)
    {
        response.Headers.Allow = path == "/" ? "GET, HEAD, POST" : "GET, HEAD";
        return response.SendTextAsync(Status405MethodNotAllowed, "The node can only be read. Post JSON-RPC to /.");
    }

    private async Task SendMetricsAsync(HttpContext context) => await context.Response.SendAsync(
        Status200OK, Prometheus.ContentType, await queues.Status.RunAsync(() => Prometheus.Write(getStatus()), context.RequestAborted));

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
        if (reply.IsEmpty)
        {
            context.Response.StatusCode = Status204NoContent;
            return;
        }

        await context.Response.SendAsync(Status200OK, "application/json; charset=utf-8", reply);
    }

    private async Task ServeSocketAsync(HttpContext context)
    {
        if (!context.WebSockets.IsWebSocketRequest)
        {
            await context.Response.SendTextAsync(Status400BadRequest, "This path takes a WebSocket.");
            return;
        }

        if (feed.Join() is not { } subscriber)
        {
            await context.Response.SendTextAsync(Status503ServiceUnavailable, $"The node serves at most {Feed.MaxSockets} WebSockets at a time.");
            return;
        }

        try
        {
            using WebSocket socket = await context.WebSockets.AcceptWebSocketAsync(context.WebSockets.WebSocketRequestedProtocols.Contains(SocketProtocol) ? SocketProtocol : null);
            using var served = new RpcSocket(store, chain, feed, subscriber, socket);
            using var either = CancellationTokenSource.CreateLinkedTokenSource(stop, context.RequestAborted);
            await served.RunAsync(dispatcher, either.Token);
        }
        finally
        {
            feed.Leave(subscriber);
        }
    }
}
