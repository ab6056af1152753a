using EdgeNode.Network;
using EdgeNode.Network.Messages;
using EdgeNode.Pipeline.Anchoring;

namespace EdgeNode.Chain.Tests.Anchoring;

public sealed class PendingTests
{
    [Theory]
    [InlineData(101u, true)]
    [InlineData(350u, true)]
    [InlineData(351u, false)]
    public async Task The_whole_window_is_searched_long_after_and_no_empty_block_is_downloaded(uint block, bool found)
    {
        Transaction ours = AnyTransaction(1, validUntil: 350);
        var chain = new PaperChain(1_000_000, index => (int)Math.Min(index / 200, 3));
        (chain.Transactions[100], chain.Transactions[150]) = ([AnyTransaction(2)], [AnyTransaction(3)]);
        chain.Transactions[block] = [AnyTransaction(4), AnyTransaction(5), ours];
        using var peer = new MockPeer(chain);
        using LightClient client = ClientOf(chain, peer);
        var pending = new PendingAnchor(ours, madeAt: 100, []);

        await client.SyncAsync(Cancel);
        Assert.Equal((found ? block : null, !found), ((await pending.SearchAsync(client, Cancel))?.Header.Index, pending.Search.HasExpired));
        Assert.Equal(block == 350 ? 2 : 1, peer.Got(Command.GetBlockByIndex).Length);
    }

    [Fact]
    public async Task The_same_transaction_is_sent_on_fresh_links_and_is_replaced_only_once_it_has_expired()
    {
        var chain = new PaperChain(100);
        using var peer = new MockPeer(chain);
        using Device device = await Device.CreateAsync();
        device.Join(chain.Network(peer).ToJson(), toml: "[anchor]\nvalid_blocks = 10");
        (int Link, Transaction Transaction)[] Sent() =>
            [.. peer.Received.Where(one => one.Frame.Command == Command.Transaction).Select(one => (one.Link, Transaction.Parse(one.Frame.Payload)))];
        await device.StartNodeAsync();
        Assert.Equal(("nothingNew", 0), ((string?)(await device.JsonAsync("anchor"))["state"], peer.Links));

        await device.RecordAsync(1);
        (await device.RunAsync("anchor")).Expect();
        chain.Height = 109;
        await Wait.UntilAsync(async () => (uint)(await device.JsonAsync("status"))["tip"]!["index"]! == 109 && Sent().Length >= 3);
        var sent = Sent();
        Assert.Single(sent.DistinctBy(one => one.Transaction.Hash));
        Assert.Distinct(sent.Select(one => one.Link));

        chain.Height = 110;
        await Wait.UntilAsync(() => Sent()[^1].Transaction.Hash != sent[0].Transaction.Hash);
        Assert.Equal([(110u, 1_181_520L), (120u, 2_363_040L)], Sent().Select(one => (one.Transaction.ValidUntilBlock, one.Transaction.NetworkFee)).Distinct());
    }

    [Fact]
    public async Task Killed_between_sending_and_confirming_the_node_finds_its_transaction_and_pays_once()
    {
        // A block is made only when someone is funded, so the node is dead before its transaction is in one.
        using Device device = await Device.CreateAsync();
        using PrivateNetwork network = await PrivateNetwork.StartAsync("--validators", "1", "--block-ms", "3600000", "--fund", device.Address);
        device.Join(network.Json, file => file["blockMillis"] = 1000);
        await device.StartNodeAsync();
        await device.RecordAsync(1);
        (await device.RunAsync("anchor")).Expect();
        var pending = (await device.JsonAsync("status"))["pendingAnchor"]!;
        device.Node!.Kill();

        await network.FundAsync(KeyPair.Generate().Address);
        network.Stop();
        await network.ResumeAsync("--prefill", "500", "--handovers", "2", "--block-ms", "200");

        // A command goes on where the node left off. A service would also log its start, and anchor that.
        Assert.Equal((string?)pending["transaction"], (string?)(await device.JsonAsync("anchor", "--wait"))["transaction"]);
        Assert.Equal(1000 - 0.0118152m, await network.BalanceAsync(device.Address));
        Assert.Equal("1", await device.ProvenLevelsAsync(network.File));
    }
}
