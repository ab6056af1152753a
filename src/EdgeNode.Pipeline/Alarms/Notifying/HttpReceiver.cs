using System.Net.Http.Headers;
using System.Net.Sockets;
using System.Text;
using EdgeNode.Core;

namespace EdgeNode.Pipeline.Alarms.Notifying;

/// <summary>A webhook, an ntfy topic or a heartbeat's address. Errors are put in our own words, because .NET's name the host.</summary>
internal sealed class HttpReceiver(NotifySettings settings, string deviceName)
{
    private static readonly TimeSpan LongestAnswer = TimeSpan.FromSeconds(10);

    public Task PostJsonAsync(AlarmFacts alarm, CancellationToken cancel) =>
        SendAsync(new HttpRequestMessage(HttpMethod.Post, settings.Url) { Content = Body(AlarmJson.Write(alarm), "application/json") }, cancel);

    public Task PostNtfyAsync(AlarmFacts alarm, CancellationToken cancel)
    {
        var request = new HttpRequestMessage(HttpMethod.Post, settings.Url) { Content = Body(Encoding.UTF8.GetBytes(MessageNotifier.Headline(alarm)), "text/plain") };

        // As an encoded word of RFC 2047, which ntfy reads, a name can neither end the header nor lose its letters.
        request.Headers.Add("Title", $"=?UTF-8?B?{Convert.ToBase64String(Encoding.UTF8.GetBytes(deviceName))}?=");
        request.Headers.Add("Priority", alarm.State == Alarm.Raised ? "urgent" : "default");
        request.Headers.Add("Tags", alarm.State == Alarm.Raised ? "rotating_light" : "white_check_mark");
        return SendAsync(request, cancel);
    }

    public Task GetAsync(CancellationToken cancel) => SendAsync(new HttpRequestMessage(HttpMethod.Get, settings.Url), cancel);

    private static ByteArrayContent Body(byte[] bytes, string type) => new(bytes) { Headers = { ContentType = new MediaTypeHeaderValue(type, "utf-8") } };

    private static string Explain(HttpRequestException error) => error.HttpRequestError switch
    {
        HttpRequestError.NameResolutionError => "Its host's name cannot be found.",
        HttpRequestError.SecureConnectionError => "TLS failed. Check its certificate, and this device's clock.",
        _ when error.InnerException is SocketException socket => $"It cannot be reached: {socket.SocketErrorCode}.",
        _ => $"The exchange with it failed: {error.HttpRequestError}.",
    };

    private async Task SendAsync(HttpRequestMessage request, CancellationToken cancel)
    {
        Uri url = settings.Url!;
        using HttpRequestMessage sent = request;
        request.Headers.Authorization = settings.Token is { } token ? new AuthenticationHeaderValue("Bearer", token)
            : url.UserInfo.Length > 0 ? new AuthenticationHeaderValue("Basic", Convert.ToBase64String(Encoding.UTF8.GetBytes(Uri.UnescapeDataString(url.UserInfo))))
            : null;

        // A redirect could take the token elsewhere. Messages are rare, so no connection is kept.
        using var http = new HttpClient(new SocketsHttpHandler { AllowAutoRedirect = false, UseProxy = !url.IsLoopback }) { Timeout = LongestAnswer };
        try
        {
            using HttpResponseMessage response = await http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancel);
            if (!response.IsSuccessStatusCode)
            {
                throw new IOException($"It answered with HTTP status {(int)response.StatusCode}.");
            }
        }
        catch (HttpRequestException error)
        {
            throw new IOException(Explain(error));
        }
        catch (OperationCanceledException) when (!cancel.IsCancellationRequested)
        {
            throw new IOException($"It did not answer within {Durations.Format(LongestAnswer)}.");
        }
    }
}
