using System.Net.Sockets;
using EdgeNode.Core;
using EdgeNode.Pipeline.Anchoring;
using EdgeNode.Pipeline.Recording;
using EdgeNode.Pipeline.Reports;
using EdgeNode.Storage;
using EdgeNode.Web.Events;
using EdgeNode.Web.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Options;

namespace EdgeNode.Web;

/// <summary>Serves the page, the API and the metrics. Kestrel is used with no host around it, which would only add to the binary.</summary>
internal sealed class WebServer(
    WebSettings settings, ReadingView store, Recorder recorder, ChainLink? chain, Reporter reporter, AlarmMethods alarms, Func<Status> getStatus, TimeProvider time, ILogger log) : INodePart
{
    public const int MaxConnections = 64;
    public const int MaxRequestBytes = 64 << 10;
    public const int MaxHeaderBytes = 16 << 10;

    /// <summary>For a TLS handshake, a request's headers, and a WebSocket's answer to its closing.</summary>
    public static readonly TimeSpan HandshakeTimeout = TimeSpan.FromSeconds(10);

    public static readonly TimeSpan LongestIdle = TimeSpan.FromSeconds(75);

    private static readonly TimeSpan LongestStop = TimeSpan.FromSeconds(1);

    private readonly TaskCompletionSource started = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Feed feed = new(recorder, store, chain, alarms.Alarms, time);
    private volatile bool listening;

    public Task Started => started.Task;

    public async Task RunAsync(CancellationToken cancel)
    {
        try
        {
            var site = new Site(store, recorder, chain, reporter, alarms, getStatus, new Access(settings), feed, time, log, cancel);
            using KestrelServer kestrel = CreateKestrel();
            await ListenAsync(kestrel, site, cancel);
            Task feeding = feed.RunAsync(cancel);
            listening = true;
            log.LogInformation("The page is at {Url}", settings.Url);
            started.TrySetResult();

            await feeding.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            using var timeout = new CancellationTokenSource(LongestStop);
            await kestrel.StopAsync(timeout.Token);
            await feeding;
        }
        finally
        {
            listening = false;
            started.TrySetResult();
        }
    }

    public void Report(Status status)
    {
        status.Facts.Web = new WebFacts(settings.Url, listening, settings.Acknowledge);
        status.AddLine("Page", listening ? settings.Url : "not served");
        status.Metrics.Add(new Metric("web_sockets", "Open WebSockets.", feed.Sockets));
        status.Metrics.Add(new Metric("web_events_missed_total", "How often a subscriber was told that it had missed events.", feed.Missed));
    }

    private KestrelServer CreateKestrel()
    {
        var options = new KestrelServerOptions { AddServerHeader = false };
        options.Limits.MaxConcurrentConnections = MaxConnections;
        options.Limits.MaxRequestBodySize = MaxRequestBytes;
        options.Limits.MaxRequestHeadersTotalSize = MaxHeaderBytes;
        options.Limits.RequestHeadersTimeout = HandshakeTimeout;
        options.Limits.KeepAliveTimeout = LongestIdle;
        options.Listen(settings.Listen, listen =>
        {
            listen.Protocols = HttpProtocols.Http1;
            if (settings.CertificateFile is not null)
            {
                new Https(settings.CertificateFile, settings.KeyFile).ApplyTo(listen);
            }
        });
        var sockets = new SocketTransportOptions { IOQueueCount = 0, MaxReadBufferSize = MaxRequestBytes };
        return new KestrelServer(Options.Create(options), new SocketTransportFactory(Options.Create(sockets), NullLoggerFactory.Instance), NullLoggerFactory.Instance);
    }

    private async Task ListenAsync(KestrelServer kestrel, Site site, CancellationToken cancel)
    {
        try
        {
            await kestrel.StartAsync(site, cancel);
        }
        catch (Exception error) when (error.GetBaseException() is SocketException cause)
        {
            string why = cause.SocketErrorCode == SocketError.AddressAlreadyInUse ? "the port is taken" : cause.Message;
            throw new IOException($"It cannot listen on {settings.Listen}: {why}. Under [web], change 'listen' or set enabled = false.");
        }
    }
}
