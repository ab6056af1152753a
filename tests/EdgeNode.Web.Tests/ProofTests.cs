using System.Net;

namespace EdgeNode.Web.Tests;

public sealed class ProofTests(Stage stage)
{
    [Fact]
    public async Task The_api_and_the_download_give_the_proof_that_the_command_writes()
    {
        CancellationToken cancel = TestContext.Current.CancellationToken;
        using Served node = await Served.StartAsync(network: await stage.Network);
        foreach (int day in (int[])[1, 2])
        {
            await node.ImportAsync("tank", $"time,level\n2026-01-0{day}T00:00:00Z,{day}\n");
            await node.AnchorAsync();
        }

        await node.ImportAsync("tank", "time,level\n2026-01-03T00:00:00Z,3\n");
        (await node.Device.RunAsync("prove", "--stream", "tank", "-o", node.Device.Files["proof"])).Expect();
        byte[] written = await File.ReadAllBytesAsync(node.Device.Files["proof"], cancel);
        JsonNode given = await node.CallAsync("getproof", """["tank"]""");
        Assert.Equal(written, Convert.FromBase64String((string)given["proof"]!));
        Assert.Equal((2, 1), ((int)given["anchors"]!, (int)given["leftOut"]!));
        Assert.Equal(written, await node.Http.GetByteArrayAsync("proof?stream=tank", cancel));

        using HttpResponseMessage early = await node.Http.GetAsync("proof?stream=tank&from=2026-01-03", cancel);
        Assert.Equal(HttpStatusCode.BadRequest, early.StatusCode);
        Assert.Contains("not anchored yet", await early.Content.ReadAsStringAsync(cancel), StringComparison.Ordinal);
        Assert.Equal(["true", "true", "false"], (await node.CallAsync("getreadings", """["tank"]"""))["readings"].Each(reading => reading["anchored"]));

        JsonNode first = await node.CallAsync("getanchors", """{"stream":"tank","limit":1}""");
        JsonNode second = await node.CallAsync("getanchors", $$"""{"stream":"tank","cursor":"{{first["next"]}}"}""");

        // A declaration, a batch and a checkpoint, and then a batch and a checkpoint.
        Assert.Equal(["3", "5"], [.. first["anchors"].Each(anchor => anchor["size"]), .. second["anchors"].Each(anchor => anchor["size"])]);
        Assert.Null(second["next"]);
    }

    [Fact]
    public async Task A_stalled_download_holds_up_no_other()
    {
        CancellationToken cancel = TestContext.Current.CancellationToken;
        using Served node = await Served.StartAsync(network: await stage.Network);
        var random = new Random(1);

        // It is more than the sockets' buffers take.
        await node.ImportAsync("noise", "time,note\n" + string.Concat(Enumerable.Range(0, 30_000).Select(i => $"{1_700_000_000 + i},x{random.GetHexString(500)}\n")));
        await node.AnchorAsync();
        using HttpResponseMessage stalled = await node.Http.GetAsync("proof?stream=noise", HttpCompletionOption.ResponseHeadersRead, cancel);

        byte[] other = await node.Http.GetByteArrayAsync("proof?stream=noise", cancel);
        Assert.Equal(other, await stalled.Content.ReadAsByteArrayAsync(cancel));
    }

    [Fact]
    public async Task A_proof_too_large_for_the_api_is_downloaded()
    {
        PrivateNetwork network = await stage.Network;
        using Served node = await Served.StartAsync(network: network);
        var random = new Random(1);
        await node.ImportAsync("noise", "time,note\n" + string.Concat(Enumerable.Range(0, 3000).Select(i => $"{1_700_000_000 + i},x{random.GetHexString(400)}\n")));
        await node.AnchorAsync();
        Assert.Equal(-32001, (await node.FailAsync("getproof", """["noise"]""")).Code);

        CancellationToken cancel = TestContext.Current.CancellationToken;
        await File.WriteAllBytesAsync(node.Device.Files["proof"], await node.Http.GetByteArrayAsync("proof?stream=noise", cancel), cancel);
        Assert.Equal(3001, (await Child.RunAsync(Repository.EdgeNode, "verify", node.Device.Files["proof"], "--network", network.File, "--csv")).Expect().Output.Count('\n'));
    }
}
