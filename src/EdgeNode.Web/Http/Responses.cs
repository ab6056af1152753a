using System.Text;
using Microsoft.AspNetCore.Http;

namespace EdgeNode.Web.Http;

/// <summary>Responses whose whole body is at hand.</summary>
internal static class Responses
{
    public static async Task SendAsync(this HttpResponse response, int status, string type, ReadOnlyMemory<byte> body)
    {
        (response.StatusCode, response.ContentType, response.ContentLength) = (status, type, body.Length);
        await response.Body.WriteAsync(body, response.HttpContext.RequestAborted);
    }

    public static Task SendTextAsync(this HttpResponse response, int status, string text) =>
        response.SendAsync(status, "text/plain; charset=utf-8", Encoding.UTF8.GetBytes(text + "\n"));

    public static Task SendNotFoundAsync(this HttpResponse response) =>
        response.SendTextAsync(StatusCodes.Status404NotFound, "There is no such path. The node has /, /ws, /proof, /metrics and /healthz.");
}
