using System.Net;

namespace EdgeNode.Web.Tests;

public sealed class ProtocolTests(Stage stage)
{
    [Theory]
    [InlineData("", -32700)]
    [InlineData("""{"jsonrpc":"2.0","id":1,"method":"getstatus""", -32700)]
    [InlineData("""{"jsonrpc":"2.0","id":1,"method":"validateaddress","params":["\ud800"]}""", -32700)]
    [InlineData("[[[[[[[[[[1]]]]]]]]]]", -32700)]
    [InlineData("[]", -32600)]
    [InlineData("7", -32600)]
    [InlineData("""{"id":1,"method":"getstatus"}""", -32600)]
    [InlineData("""{"jsonrpc":"2.0","id":{},"method":"getstatus"}""", -32600)]
    [InlineData("""{"jsonrpc":"2.0","method":1,"params":"bar"}""", -32600)]
    [InlineData("""{"jsonrpc":"2.0","id":1,"method":"sendrawtransaction","params":["AA=="]}""", -32601)]
    [InlineData("""{"jsonrpc":"2.0","id":1,"method":"subscribe","params":["reading_added"]}""", -32601)]
    [InlineData("""{"jsonrpc":"2.0","id":1,"method":"getstatus","params":[1]}""", -32602)]
    [InlineData("""{"jsonrpc":"2.0","id":1,"method":"getblockcount"}""", -32000)]
    [InlineData("""{"jsonrpc":"2.0","id":1,"method":"getproof","params":["any"]}""", -32000)]
    [InlineData("""{"jsonrpc":"2.0","id":1,"method":"verifyproof","params":["0x0000000000000000000000000000000000000000000000000000000000000000","AQcA"]}""", -607)]
    public async Task A_bad_request_gets_its_code(string request, int code) => Assert.Equal(code, Messages.ErrorOf(await (await stage.Node).PostAsync(request)).Code);

    [Theory]
    [InlineData("[]", "'stream' is required.")]
    [InlineData("[5]", "'stream' must be a string.")]
    [InlineData("""{"steam":"s"}""", "Did you mean 'stream'?")]
    [InlineData("""["nowhere"]""", "There is no stream 'nowhere'")]
    [InlineData("""["s","yesterday"]""", "'from' must be a time like")]
    [InlineData("""["s","2026-01-02","2026-01-01"]""", "'from' is later than 'to'.")]
    [InlineData("""{"stream":"s","device":"N1"}""", "'device' must be a Neo address.")]
    public async Task A_bad_parameter_is_named(string parameters, string message)
    {
        (int code, string said) = await (await stage.Node).FailAsync("getreadings", parameters);
        Assert.Equal(-32602, code);
        Assert.Contains(message, said, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_batch_is_answered_call_by_call_and_notifications_not_at_all()
    {
        Served node = await stage.Node;
        JsonNode replies = await node.PostAsync("""
            [{"jsonrpc":"2.0","id":"a","method":"validateaddress","params":{"address":"x"}}, {"jsonrpc":"2.0","method":"getpeers"}, 1,
             {"jsonrpc":"2.0","method":"unknown"}, {"jsonrpc":"2.0","id":12345678901234567890,"method":"getconnectioncount"}]
            """);
        Assert.Equal(["a", "null", "12345678901234567890"], replies.Each(reply => reply["id"]));
        Assert.Equal("""{"jsonrpc":"2.0","id":"a","result":{"address":"x","isvalid":false}}""", replies[0]!.ToJsonString());
        Assert.Equal(-32600, Messages.ErrorOf(replies[1]).Code);

        using var notifications = new StringContent("""[{"jsonrpc":"2.0","method":"getpeers"}]""");
        using HttpResponseMessage response = await node.Http.PostAsync("", notifications, TestContext.Current.CancellationToken);
        Assert.Equal(HttpStatusCode.NoContent, response.StatusCode);
    }

    [Fact]
    public async Task A_batch_is_bounded_in_calls_and_in_its_reply()
    {
        Served node = await stage.Node;
        static string Batch(int calls, string request) => $"[{string.Join(',', Enumerable.Repeat(request, calls))}]";
        Assert.Equal(32, (await node.PostAsync(Batch(32, Messages.Request("getpeers")))).AsArray().Count);
        Assert.Equal(-32600, Messages.ErrorOf(await node.PostAsync(Batch(33, Messages.Request("getpeers")))).Code);

        await node.ImportAsync("wordy", "time,note\n" + string.Concat(Enumerable.Range(0, 3000).Select(i => $"{1_700_000_000 + i},{new string('x', 500)}\n")));
        JsonNode replies = await node.PostAsync(Batch(2, Messages.Request("getreadings", """{"stream":"wordy","limit":3000}""")));
        Assert.InRange(replies[0]!["result"]!["readings"]!.AsArray().Count, 1500, 2000);
        Assert.Equal(-32001, Messages.ErrorOf(replies[1]).Code);
    }
}
