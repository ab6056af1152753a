using System.Net.WebSockets;
using System.Text;

namespace EdgeNode.Web.Tests.Support;

/// <summary>A WebSocket to a node, which reads only when a test asks it to.</summary>
internal sealed class SocketClient : IDisposable
{
    public ClientWebSocket Socket { get; } = new() { Options = { CollectHttpResponseDetails = true } };

    public static async Task<SocketClient> OpenAsync(Served node)
    {
        var client = new SocketClient();
        await client.ConnectAsync(node);
        return client;
    }

    public Task ConnectAsync(Served node) => Socket.ConnectAsync(new Uri($"ws://127.0.0.1:{node.Port}/ws"), CancellationToken.None);

    public Task SendAsync(string message) => Socket.SendAsync(Encoding.UTF8.GetBytes(message), WebSocketMessageType.Text, true, CancellationToken.None);

    /// <summary>The next message, or null when the node closes the socket.</summary>
    public async Task<JsonNode?> ReceiveAsync()
    {
        using var timeout = new CancellationTokenSource(Wait.Timeout);
        using var message = new MemoryStream();
        byte[] buffer = new byte[4096];
        for (bool ended = false; !ended;)
        {
            WebSocketReceiveResult piece = await Socket.ReceiveAsync(buffer, timeout.Token);
            message.Write(buffer, 0, piece.Count);
            ended = piece.EndOfMessage;
        }

        return message.Length == 0 ? null : JsonNode.Parse(message.ToArray());
    }

    /// <summary>Sends a call, and gives the next message.</summary>
    public async Task<JsonNode> AskAsync(string method, string parameters)
    {
        await SendAsync(Messages.Request(method, parameters));
        return (await ReceiveAsync())!;
    }

    public async Task<string> SubscribeAsync(string parameters) => (string)Messages.ResultOf(await AskAsync("subscribe", parameters))!;

    /// <summary>The payload of the next message, which must be an event of that name.</summary>
    public async Task<JsonNode> EventAsync(string name)
    {
        JsonNode message = (await ReceiveAsync())!;
        Assert.Equal(name, (string?)message["method"]);
        return Assert.Single(message["params"]!.AsArray())!;
    }

    public void Dispose() => Socket.Dispose();
}
