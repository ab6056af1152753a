using System.Collections.Concurrent;
using System.Net;
using System.Text;
using System.Text.Json.Nodes;

namespace EdgeNode.Testing;

/// <summary>A JSON-RPC server on loopback. A call of a contract is known by the contract's method, and any other call by its own.</summary>
internal sealed class MockRpc : IDisposable
{
    private static readonly string[] ContractMethods = ["balanceOf", "getFeePerByte", "getExecPicoFeeFactor", "getExecFeeFactor"];

    private readonly HttpListener listener = new();

    public MockRpc()
    {
        listener.Prefixes.Add($"http://{Address.Authority}/");
        listener.Start();
        _ = Task.Run(ServeAsync);
    }

    public Uri Address { get; } = new($"http://127.0.0.1:{Loopback.FreePort()}/secret-token");

    public ConcurrentDictionary<string, (int Status, string Body)> Replies { get; } = [];

    public void Result(string method, string json) => Replies[method] = (200, $$"""{"jsonrpc":"2.0","id":1,"result":{{json}}}""");

    public void Returns(string contractMethod, long value) =>
        Result(contractMethod, $$"""{"state":"HALT","gasconsumed":"1","exception":null,"stack":[{"type":"Integer","value":"{{value}}"}]}""");

    public void Dispose() => listener.Close();

    private async Task ServeAsync()
    {
        while (true)
        {
            HttpListenerContext call = await listener.GetContextAsync();
            JsonNode request = (await JsonNode.ParseAsync(call.Request.InputStream))!;
            string method = (string)request["method"]!;
            string script = method == "invokescript" ? Encoding.Latin1.GetString(Convert.FromBase64String((string)request["params"]![0]!)) : "";
            (call.Response.StatusCode, string body) = Replies.GetValueOrDefault(
                Array.Find(ContractMethods, name => script.Contains(name, StringComparison.Ordinal)) ?? method,
                (200, """{"jsonrpc":"2.0","id":1,"error":{"code":-32601,"message":"Method not found"}}"""));
            call.Response.Close(Encoding.UTF8.GetBytes(body), willBlock: false);
        }
    }
}
