using System.Net.WebSockets;
using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace EdgeNode.EndToEnd.Tests.Surface;

/// <summary>The routes, RPC methods, events and metrics of a running node.</summary>
internal sealed partial class WebSurface(SurfaceList surface, int port) : IDisposable
{
    private static readonly string[] Events = ["reading_added", "batch_sealed", "anchor_confirmed", "header_of_added_block"];

    /// <summary>A value for each parameter that some method requires.</summary>
    private static readonly JsonObject Samples = new() { ["stream"] = "fridge", ["index"] = 1, ["block"] = 1, ["verbose"] = true, ["address"] = "x", ["limit"] = 1 };

    private readonly HttpClient http = new() { BaseAddress = new Uri($"http://127.0.0.1:{port}/"), Timeout = Wait.Timeout };
    private readonly ClientWebSocket socket = new();
    private readonly HashSet<string> awaited = [.. Events];

    public static async Task<WebSurface> SubscribeAsync(SurfaceList surface, int port)
    {
        var web = new WebSurface(surface, port);
        await web.socket.ConnectAsync(new Uri($"ws://127.0.0.1:{port}/ws"), CancellationToken.None);
        foreach (string name in Events)
        {
            JsonNode refusal = await web.AskAsync("subscribe", new JsonArray(name, new JsonObject { ["unknown"] = 1 }));
            Array.ForEach(ListedIn(refusal, "It takes: "), filter => surface.Add($"event {name} filter {filter}"));
            surface.AddJson("rpc subscribe $", (await web.AskAsync("subscribe", new JsonArray(name)))["result"]);
        }

        return web;
    }

    public static async Task ListMetricsAsync(SurfaceList surface, int port)
    {
        using var http = new HttpClient();
        ListMetrics(surface, await http.GetStringAsync($"http://127.0.0.1:{port}/metrics"));
    }

    public static void ListMetrics(SurfaceList surface, string metrics)
    {
        foreach (string line in metrics.Split('\n').Where(line => line is [not '#', ..]))
        {
            surface.Add($"metric {MetricName().Match(line).Value}");
        }
    }

    public async Task ListAsync()
    {
        while (awaited.Count > 0)
        {
            await ReceiveAsync();
        }

        foreach (string method in ListedIn(await AskAsync("unknown", new JsonArray()), "The methods here are: "))
        {
            await ListMethodAsync(method);
        }

        foreach (string route in (string[])["", "proof?stream=fridge", "report?stream=fridge", "metrics", "healthz"])
        {
            using HttpResponseMessage response = await http.GetAsync(route);
            surface.Add($"route GET /{route} {(int)response.StatusCode} {response.Content.Headers.ContentType?.MediaType}");
            foreach (string header in response.Headers.Select(header => header.Key).Where(name => name.StartsWith("EdgeNode", StringComparison.Ordinal)))
            {
                surface.Add($"route GET /{route} {header}");
            }
        }

        using var call = new StringContent(Request("getversion", new JsonArray()));
        using HttpResponseMessage posted = await http.PostAsync("", call);
        surface.Add($"route POST / {(int)posted.StatusCode} {posted.Content.Headers.ContentType?.MediaType}");
        surface.Add($"route GET /ws {socket.State}");
        await ListMetricsAsync(surface, port);
    }

    public void Dispose()
    {
        socket.Dispose();
        http.Dispose();
    }

    private static string Request(string method, JsonNode parameters) =>
        new JsonObject { ["jsonrpc"] = "2.0", ["id"] = 1, ["method"] = method, ["params"] = parameters }.ToJsonString();

    private static string[] ListedIn(JsonNode refusal, string lead) =>
        (string)refusal["error"]!["message"]! is var message && message.EndsWith("It takes none.", StringComparison.Ordinal) ? [] : ConfigurationSurface.NamesAfter(lead, message);

    private async Task ListMethodAsync(string method)
    {
        string[] names = ListedIn(await AskAsync(method, new JsonObject { ["unknown"] = 1 }), "It takes: ");
        surface.Add($"rpc {method}");
        foreach ((int place, string name) in names.Index())
        {
            surface.Add($"rpc {method} parameter {place + 1} {name}");
        }

        var given = new JsonObject(Samples.Where(sample => names.Contains(sample.Key)).Select(sample => KeyValuePair.Create(sample.Key, sample.Value?.DeepClone())));
        JsonNode reply = await AskAsync(method, given);

        // Which of its three lists holds the one peer changes from moment to moment.
        if (method == "getpeers")
        {
            JsonObject lists = reply["result"]!.AsObject();
            JsonNode peer = lists.SelectMany(list => list.Value!.AsArray()).First()!;
            lists.ToList().ForEach(list => surface.AddJson($"rpc {method} $.{list.Key}[]", peer));
        }
        else if (reply["result"] is { } result)
        {
            surface.AddJson($"rpc {method} $", result);
        }
    }

    private async Task<JsonNode> AskAsync(string method, JsonNode parameters)
    {
        await socket.SendAsync(Encoding.UTF8.GetBytes(Request(method, parameters)), WebSocketMessageType.Text, endOfMessage: true, CancellationToken.None);
        while (true)
        {
            JsonNode message = await ReceiveAsync();
            if (message["id"] is not null)
            {
                return message;
            }
        }
    }

    /// <summary>The next message. One that is an event is listed too.</summary>
    private async Task<JsonNode> ReceiveAsync()
    {
        using var bytes = new MemoryStream();
        byte[] piece = new byte[1 << 16];
        WebSocketReceiveResult received;
        do
        {
            received = await socket.ReceiveAsync(piece, CancellationToken.None).WaitAsync(Wait.Timeout);
            bytes.Write(piece, 0, received.Count);
        }
        while (!received.EndOfMessage);

        JsonNode message = JsonNode.Parse(bytes.ToArray())!;

        // Whether a sensor is read in this time is chance, so only the reading that the test sends counts.
        if ((string?)message["method"] is { } name && (name != "reading_added" || (string?)message["params"]![0]!["stream"] == "in"))
        {
            awaited.Remove(name);
            surface.AddJson($"event {name} $", message["params"]);
        }

        return message;
    }

    [GeneratedRegex(@"^\w+(\{\w+)?")]
    private static partial Regex MetricName();
}
