using EdgeNode.Pipeline.Recording;
using Microsoft.AspNetCore.Http;

namespace EdgeNode.Web.Http;

/// <summary>Whether the node is recording. It asks nothing of the store, so that it can answer while the disk hangs.</summary>
internal static class Health
{
    public static readonly TimeSpan LongestStall = TimeSpan.FromSeconds(30);

    public static Task SendAsync(Recorder recorder, HttpResponse response)
    {
        string? cause = recorder.Pause ?? (recorder.Stalled > LongestStall ? "The disk does not answer." : null);
        return cause is null
            ? response.SendTextAsync(StatusCodes.Status200OK, "ok")
            : response.SendTextAsync(StatusCodes.Status503ServiceUnavailable, $"Recording is paused. {cause}");
    }
}
