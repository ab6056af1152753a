using EdgeNode.Network;

namespace EdgeNode.Chain.Tests.Peers;

public sealed class RpcTests : IDisposable
{
    private readonly MockRpc server = new();
    private readonly RpcClient client;

    public RpcTests() => client = new RpcClient(server.Address);

    [Theory]
    [InlineData(200, """{"code":-511,"message":"Insufficient funds - InsufficientFunds","data":"InsufficientFunds"}""", "the fee is too low, or the account cannot pay it")]
    [InlineData(200, """{"code":-500,"message":"Expired","data":"   at Neo.Plugins.RpcServer.GetRelayResult()"}""", "Expired")]
    [InlineData(200, """{"code":-500,"message":"AlreadyExists"}""", null)]
    [InlineData(422, """{"code":-504,"message":"Insufficient network fee","data":"net fee is 1, need 2"}""", "Insufficient network fee: net fee is 1, need 2")]
    [InlineData(422, """{"code":-503,"message":"Transaction already exists in the memory pool"}""", null)]
    [InlineData(500, """{"code":1,"message":"a\u001b[2Jb"}""", "a?[2Jb")]
    public async Task A_refusal_is_read_as_the_CSharp_node_and_NeoGo_word_it(int status, string error, string? reason)
    {
        server.Replies["sendrawtransaction"] = (status, $$"""{"jsonrpc":"2.0","id":1,"error":{{error}}}""");
        Assert.Equal(reason, await client.SendAsync(AnyTransaction(1), Cancel));
    }

    [Theory]
    [InlineData("""{"networkfee":"1181520"}""")]
    [InlineData("""{"networkfee":1181520}""")]
    public async Task A_fee_is_read_with_or_without_quotes(string result)
    {
        server.Result("calculatenetworkfee", result);
        Assert.Equal(1_181_520, await client.NetworkFeeAsync(AnyTransaction(1), Cancel));
    }

    [Fact]
    public async Task The_fee_policy_is_read_from_nodes_before_and_after_fractional_factors()
    {
        server.Returns("getFeePerByte", 20);
        server.Returns("getExecFeeFactor", 1);
        server.Result("getExecPicoFeeFactor", """{"state":"FAULT","exception":"method not found","stack":[]}""");
        Assert.Equal(new FeePolicy(20, 1), await client.FeePolicyAsync(Cancel));

        server.Returns("getExecPicoFeeFactor", 12_500);
        Assert.Equal(new FeePolicy(20, 1.25m), await client.FeePolicyAsync(Cancel));
    }

    [Theory]
    [InlineData(502, "<html>Bad gateway</html>")]
    [InlineData(200, "[]")]
    [InlineData(200, """{"result":-5}""")]
    [InlineData(200, """{"result":"\ud800"}""")]
    [InlineData(200, """{"error":7}""")]
    public async Task Any_other_reply_is_a_failure_of_the_network(int status, string body)
    {
        server.Replies["getblockcount"] = (status, body);
        Says($"(HTTP {status}) is not what a Neo node sends", (await Assert.ThrowsAsync<IOException>(() => client.HeightAsync(Cancel))).Message);
    }

    [Fact]
    public async Task A_servers_headers_are_verified_like_a_peers_and_its_path_is_never_shown()
    {
        server.Result("getblockcount", "2");
        server.Result("getblockheader", $"\"{Convert.ToBase64String(new PaperChain(1, _ => 9).HeaderAt(1).ToArray())}\"");
        using var light = new LightClient(new NetworkFile("paper", 0x7E57, NetworkFile.Genesis(PaperChain.Account(0))) { Rpc = server.Address }, [], LongTimeouts);

        string cause = (await Assert.ThrowsAsync<IOException>(() => light.SyncAsync(Cancel))).Message;
        Says("forged header for block 1", cause);
        Assert.DoesNotContain("secret-token", cause, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Status_shows_the_GAS_left_and_a_servers_quote_never_lifts_the_cap()
    {
        var chain = new PaperChain(100);
        using var peer = new MockPeer(chain);
        using Device device = await Device.CreateAsync();
        device.Join(chain.Network(peer).ToJson(), network => network["rpc"] = server.Address.ToString(), "[anchor]\nmax_fee = 0.05");
        server.Returns("balanceOf", 118_152 * 1440 * 3);
        server.Result("calculatenetworkfee", """{"networkfee":"900000000000"}""");
        await device.RecordAsync(1);

        Says("5.1041664 GAS, enough for 3 days", (await device.RunAsync("status")).Expect().Output);
        (await device.RunAsync("anchor")).Expect();
        var status = await device.JsonAsync("status");
        Assert.Equal(0.05m, (decimal)status["pendingAnchor"]!["feeGas"]!);
        Says("has not been seen in a block", status["problems"]!.ToJsonString());
    }

    public void Dispose()
    {
        client.Dispose();
        server.Dispose();
    }
}
