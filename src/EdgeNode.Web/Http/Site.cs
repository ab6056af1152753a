using EdgeNode.Pipeline;
using Microsoft.AspNetCore.Hosting.Server;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.Extensions.Logging;
using static Microsoft.AspNetCore.Http.StatusCodes;

namespace EdgeNode.Web.Http;

/// <summary>Checks each request, and hands it to its route.</summary>
internal sealed class Site(Node node, Access access, CancellationToken stop) : IHttpApplication<HttpContext>
{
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
        if (access.WhyForeign(request) is { } cause)
        {
            return response.SendTextAsync(Status403Forbidden, cause);
        }

        if (!access.Admits(request))
        {
            response.Headers.WWWAuthenticate = "Bearer";
            return response.SendTextAsync(Status401Unauthorized, "The token is missing or wrong. Send 'Authorization: Bearer TOKEN'.");
        }

        return request.Path.Value switch
        {
            "/healthz" => Health.SendAsync(node, response),
            "/metrics" => response.SendAsync(Status200OK, Prometheus.ContentType, Prometheus.Write(node.GetStatus())),
            _ => response.SendTextAsync(Status404NotFound, "There is no such path."),
        };
    }
}
