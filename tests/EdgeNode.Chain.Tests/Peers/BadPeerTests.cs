using EdgeNode.Network;
using EdgeNode.Network.Messages;
using EdgeNode.Network.Peers;

namespace EdgeNode.Chain.Tests.Peers;

public sealed class BadPeerTests
{
    private readonly PaperChain chain = new(1000);

    [Theory]
    [InlineData(Fault.ForgesHeaders, "forged header for block 1000: none of the 3 signatures matches")]
    [InlineData(Fault.SendsOtherHeaders, "other headers than those asked for")]
    [InlineData(Fault.OversizedFrame, "33554432 bytes is above the limit")]
    [InlineData(Fault.BrokenLz4, "not valid LZ4")]
    [InlineData(Fault.Lz4Bomb, "2147483647 bytes is above the limit")]
    [InlineData(Fault.Floods, "too much that was not asked for")]
    public async Task A_peer_that_sends_something_invalid_is_dropped_and_the_cause_is_named(Fault fault, string cause)
    {
        using var peer = new MockPeer(chain, fault);
        using LightClient client = ClientOf(chain, peer);

        Says(cause, (await Assert.ThrowsAsync<IOException>(() => client.SyncAsync(Cancel))).Message);
        Assert.Equal((0u, false), (client.Tip.Index, client.Peers.Status.Single().IsConnected));
    }

    [Fact]
    public async Task Strangers_and_other_networks_are_refused_and_not_dialled_again()
    {
        using MockPeer strangers = new(new PaperChain(1000, _ => 9)), elsewhere = new(new PaperChain(1000) { Magic = 1 });
        using LightClient client = ClientOf(chain, strangers, elsewhere);

        await Assert.ThrowsAsync<IOException>(() => client.SyncAsync(Cancel));
        string causes = (await Assert.ThrowsAsync<IOException>(() => client.SyncAsync(Cancel))).Message;
        Says("are strangers", causes);
        Says("on another network", causes);
        Assert.Equal((1, 1), (strangers.Links, elsewhere.Links));
    }

    [Theory]
    [InlineData(Fault.NeverSpeaks)]
    [InlineData(Fault.StallsAfterHandshake)]
    [InlineData(Fault.ClaimsTooHigh)]
    [InlineData(Fault.ClaimsTooLow)]
    public async Task Peers_that_stall_or_claim_a_false_height_are_passed_over(Fault fault)
    {
        using MockPeer first = new(chain, fault), second = new(chain, fault), third = new(chain, fault), honest = new(chain);
        using var client = new LightClient(chain.Network(first, second, third, honest), [], LongTimeouts with { Overdue = TimeSpan.FromMilliseconds(100), Timeout = TimeSpan.FromHours(1) });

        await Wait.UntilAsync(async () => (await client.SyncAsync(Cancel).WaitAsync(Wait.Timeout, Cancel)).Index == 1000);
        Assert.Equal(chain.HeaderAt(1000).Hash, client.Tip.Hash);
    }

    [Fact]
    public async Task Nothing_is_sent_before_the_node_has_sent_its_version()
    {
        using var silent = new MockPeer(chain, Fault.NeverSpeaks);
        using var client = new LightClient(chain.Network(silent), [], LongTimeouts with { Timeout = TimeSpan.FromMilliseconds(500) });
        await Assert.ThrowsAsync<IOException>(() => client.SyncAsync(Cancel));
        await Wait.UntilAsync(() => silent.Links > 0);
        Assert.Empty(silent.Received);
    }

    [Fact]
    public async Task Peers_that_are_far_behind_do_not_use_up_the_links()
    {
        MockPeer[] peers = [.. Enumerable.Range(0, PeerPool.MaxLinks).Select(n => new MockPeer(chain, n == 0 ? Fault.None : Fault.ClaimsTooLow))];
        using var client = new LightClient(chain.Network(peers), [chain.HeaderAt(500)], LongTimeouts);

        Header tip = await client.SyncAndCompareAsync(Cancel);
        Array.ForEach(peers, peer => peer.Dispose());
        Assert.Equal(1000u, tip.Index);
    }

    [Fact]
    public async Task A_peer_that_never_answers_is_given_up()
    {
        using var peer = new MockPeer(chain, Fault.StallsAfterHandshake);
        using var client = new LightClient(chain.Network(peer), [], LongTimeouts with { Timeout = TimeSpan.FromMilliseconds(100) });
        await Assert.ThrowsAsync<IOException>(() => client.SyncAsync(Cancel));
        Assert.Equal("It did not answer in time.", client.Peers.Status.Single().Problem);
    }

    [Fact]
    public async Task Transactions_that_are_not_the_blocks_are_refused()
    {
        chain.Transactions[7] = [AnyTransaction(1), AnyTransaction(2)];
        using var peer = new MockPeer(chain, Fault.SwapsTransactions);
        using LightClient client = ClientOf(chain, peer);
        Says("not those of block 7", (await Assert.ThrowsAsync<IOException>(() => client.BlockAsync(chain.HeaderAt(7), Cancel))).Message);
    }

    [Fact]
    public async Task A_broadcast_goes_to_all_and_is_complete_at_two_thirds()
    {
        using MockPeer first = new(chain), second = new(chain), slow = new(chain, Fault.StallsAfterHandshake);
        using var client = new LightClient(chain.Network(first, second, slow), [], new PeerTimeouts(TimeSpan.FromHours(1), TimeSpan.FromHours(1), TimeSpan.FromHours(1)));

        await client.BroadcastAsync(AnyTransaction(1), Assert.Fail, Cancel).WaitAsync(Wait.Timeout, Cancel);
        Assert.All([first, second], peer => Assert.Equal(AnyTransaction(1).ToArray(), Assert.Single(peer.Got(Command.Transaction)).Payload));
    }

    [Fact]
    public async Task A_peer_that_another_names_is_used()
    {
        using var named = new MockPeer(chain);
        using var behind = new MockPeer(new PaperChain(10)) { Knows = [named] };
        using LightClient client = ClientOf(chain, behind);

        await Wait.UntilAsync(async () => (await client.SyncAsync(Cancel)).Index == 1000);
        Assert.Equal(1, named.Links);
    }

    [Fact]
    public async Task Links_that_are_not_used_are_closed()
    {
        using var peer = new MockPeer(chain);
        using LightClient client = new(chain.Network(peer), [], LongTimeouts with { Linger = TimeSpan.FromMilliseconds(200) });

        await Wait.UntilAsync(async () => await Record.ExceptionAsync(() => client.SyncAsync(Cancel)) is null);
        await Wait.UntilAsync(() => !client.Peers.Status.Single().IsConnected);
        Assert.Null(client.Peers.Status.Single().Problem);
    }
}
