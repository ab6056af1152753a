using EdgeNode.Network;
using EdgeNode.Network.Messages;
using EdgeNode.Network.Peers;

namespace EdgeNode.Chain.Tests.Peers;

/// <summary>What the nodes of a public network do, and those of a private one do not.</summary>
public sealed class PublicNetworkTests
{
    [Fact]
    public async Task Seeds_that_each_reset_the_link_once_are_dialled_again()
    {
        var chain = new PaperChain(1000);
        MockPeer[] seeds = [.. Enumerable.Range(0, 5).Select(_ => new MockPeer(chain, Fault.IsFullAtFirst))];
        using LightClient client = ClientOf(chain, seeds);

        Header tip = await client.SyncAndCompareAsync(Cancel);
        Array.ForEach(seeds, seed => seed.Dispose());
        Assert.Equal(1000u, tip.Index);
    }

    [Fact]
    public async Task Learned_peers_are_kept_over_a_restart_until_other_peers_are_configured()
    {
        var chain = new PaperChain(1000);
        using MockPeer named = new(chain), other = new(chain);
        using Device device = await Device.CreateAsync();
        using (var seed = new MockPeer(chain) { Knows = [named] })
        {
            device.Join(chain.Network(seed).ToJson());
            await device.JsonAsync("chain", "sync");
        }

        chain.Height = 1001;
        Assert.Equal(1001, (int)(await device.JsonAsync("chain", "sync"))["height"]!);

        int links = named.Links;
        device.Join(chain.Network(other).ToJson());
        await device.JsonAsync("chain", "sync");
        Assert.Equal(links, named.Links);
    }

    [Fact]
    public async Task A_block_with_an_unknown_attribute_costs_one_anchor_and_a_notice()
    {
        var chain = new PaperChain(100);
        using var peer = new MockPeer(chain);
        using Device device = await Device.CreateAsync();
        device.Join(chain.Network(peer).ToJson(), toml: "[anchor]\nvalid_blocks = 5");
        Transaction future = new Transaction(1, 0, 1, 200, [new Signer(default)], [new((AttributeType)0x77, [1, 2])], [0x40]).WithWitnesses(new Witness([], []));
        Transaction[] Sent() => [.. peer.Got(Command.Transaction).Select(frame => Transaction.Parse(frame.Payload)).DistinctBy(sent => sent.Hash)];
        await device.StartNodeAsync();
        await device.RecordAsync(1);
        (await device.RunAsync("anchor")).Expect();

        chain.Transactions[101] = [future, Sent()[0]];
        chain.Height = 105;
        await Wait.UntilAsync(() => Sent().Length == 2);
        (chain.Transactions[106], chain.Transactions[107]) = ([future], [AnyTransaction(2), Sent()[1]]);
        chain.Height = 107;
        await Wait.UntilAsync(async () => (int)(await device.JsonAsync("status"))["backlog"]! == 0);

        var status = await device.JsonAsync("status");
        Says("Block 101 holds a transaction that this version cannot read", status["problems"]!.ToJsonString());
        Assert.Equal((2, null), ((int)status["fees"]!["anchors"]!, (string?)status["peers"]![0]!["problem"]));
        Assert.Single(Sent().DistinctBy(sent => sent.NetworkFee));
    }

    [Fact]
    public async Task Old_headers_are_asked_of_an_archival_node_and_not_of_those_that_prune()
    {
        var chain = new PaperChain(1_000_000, index => index >= 5000 ? 1 : 0);
        MockPeer[] peers = [.. Enumerable.Range(0, 10).Select(n => n == 0 ? new MockPeer(chain) { IsArchival = true } : new MockPeer(chain, Fault.Prunes))];
        using LightClient client = ClientOf(chain, peers);

        Header tip = await client.SyncAsync(Cancel);
        Header? old = await client.HeaderAsync(77, Cancel);
        Array.ForEach(peers, peer => peer.Dispose());
        Assert.Equal((1_000_000u, 77u), (tip.Index, old?.Index));
        Assert.Empty(peers[1..].SelectMany(peer => peer.Got(Command.GetHeaders)));
    }

    [Fact]
    public async Task A_peer_that_announces_keeps_its_link_beyond_the_first_allowance()
    {
        const int BytesPerPing = 100 * 37;
        var chain = new PaperChain(1000);
        using var peer = new MockPeer(chain, Fault.Announces);
        using LightClient client = ClientOf(chain, peer);

        for (int bytes = 0; bytes <= TcpPeer.MaxUnaskedBytes; bytes += BytesPerPing)
        {
            await Task.Delay(bytes + BytesPerPing > TcpPeer.MaxUnaskedBytes ? 1000 : 0, Cancel);
            await client.SyncAsync(Cancel);
        }

        Assert.Equal(1, peer.Links);
    }

    [Fact]
    public async Task The_reference_node_can_be_asked_for_one_unknown_hash_again_and_again()
    {
        using PrivateNetwork network = await PrivateNetwork.StartAsync("--validators", "1");
        using var client = new LightClient(NetworkFile.Parse(network.Json), [], LongTimeouts);

        for (int asked = 0; asked < 5; asked++)
        {
            Assert.Null(await client.HeaderAsync(Hash256.Of([1]), Cancel));
        }

        Assert.Null(client.Peers.Status.Single().Problem);
    }
}
