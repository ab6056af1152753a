namespace EdgeNode.Web.Tests.Support;

/// <summary>The messages of JSON-RPC.</summary>
internal static class Messages
{
    public static string Request(string method, string parameters = "[]") => $$"""{"jsonrpc":"2.0","id":1,"method":"{{method}}","params":{{parameters}}}""";

    public static JsonNode ResultOf(JsonNode reply) => reply["result"] ?? throw new InvalidOperationException(reply.ToJsonString());

    public static (int Code, string Message) ErrorOf(JsonNode? reply) =>
        reply?["error"] is { } error ? ((int)error["code"]!, (string)error["message"]!) : throw new InvalidOperationException($"No error: {reply?.ToJsonString()}");

    /// <summary>One member of each item of a list, as the node wrote it.</summary>
    public static string[] Each(this JsonNode? list, Func<JsonNode, JsonNode?> member) => [.. list!.AsArray().Select(item => member(item!)?.ToString() ?? "null")];
}
