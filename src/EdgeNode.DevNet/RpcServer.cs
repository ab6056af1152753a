using System.Net;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace EdgeNode.DevNet;

internal sealed class RpcException(int code, string message) : Exception(message)
{
    public int Code => code;
}

/// <summary>JSON-RPC over HTTP on loopback, one call at a time.</summary>
internal sealed class RpcServer : IDisposable
{
    private readonly HttpListener listener = new();

    public RpcServer(int port, RpcMethods methods)
    {
        Address = $"http://127.0.0.1:{port}/";
        listener.Prefixes.Add(Address);
        try
        {
            listener.Start();
        }
        catch (HttpListenerException error)
        {
            throw new IOException($"Cannot listen on {Address}: {error.Message}. Choose other ports with --port 0.");
        }

        _ = Task.Run(() => ServeAsync(methods));
    }

    public string Address { get; }

    public void Dispose() => listener.Close();

    private static async Task<JsonObject> AnswerAsync(RpcMethods methods, Stream body)
    {
        var reply = new JsonObject { ["jsonrpc"] = "2.0" };
        try
        {
            JsonNode request = await JsonNode.ParseAsync(body) ?? throw new JsonException();
            reply["id"] = request["id"]?.DeepClone();
            reply["result"] = await methods.CallAsync((string?)request["method"], request["params"]?.AsArray() ?? []);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // The reference node's parsers throw many kinds, and none may end the server.
            reply["error"] = new JsonObject { ["code"] = (error as RpcException)?.Code ?? -32602, ["message"] = error.Message };
        }

        return reply;
    }

    private async Task ServeAsync(RpcMethods methods)
    {
        while (listener.IsListening)
        {
            try
            {
                HttpListenerContext call = await listener.GetContextAsync();
                call.Response.ContentType = "application/json";
                call.Response.Close(Encoding.UTF8.GetBytes((await AnswerAsync(methods, call.Request.InputStream)).ToJsonString()), willBlock: false);
            }
            catch (Exception error) when (error is IOException or HttpListenerException or ObjectDisposedException)
            {
                // The caller has gone.
            }
        }
    }
}
