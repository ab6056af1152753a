using EdgeNode.Network;
using EdgeNode.Network.Messages;

namespace EdgeNode.Chain.Tests.Peers;

public sealed class SyncTests
{
    [Fact]
    public async Task With_no_handover_ten_million_blocks_take_one_header()
    {
        var chain = new PaperChain(10_000_000);
        using var peer = new MockPeer(chain);
        using LightClient client = ClientOf(chain, peer);

        Assert.Equal(chain.HeaderAt(10_000_000).Hash, (await client.SyncAsync(Cancel)).Hash);
        Assert.Equal(1, client.HeadersFetched);
    }

    [Fact]
    public async Task Each_handover_is_found_by_bisection_and_is_not_fetched_again_after_a_restart()
    {
        uint[] handovers = [1, 2, 3, 777_777, 5_000_000, 9_999_999, 10_000_000];
        var chain = new PaperChain(10_000_000, index => handovers.Count(at => at <= index));
        using var peer = new MockPeer(chain);
        using LightClient client = ClientOf(chain, peer);

        await client.SyncAsync(Cancel);
        Assert.Equal(handovers, client.Verified.Handovers.Select(header => header.Index));
        Assert.InRange(client.HeadersFetched, handovers.Length, 4 * 24);

        chain.Height += 1000;
        using var restarted = new LightClient(client.Network, client.Verified.Handovers.Reverse(), LongTimeouts);
        Assert.Equal((chain.Height, 1), ((await restarted.SyncAsync(Cancel)).Index, restarted.HeadersFetched));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public async Task Any_header_can_be_verified_and_proved_when_sets_leave_and_return(int seed)
    {
        var random = new Random(seed);
        int[] sets = [0, .. Enumerable.Range(0, 30).Select(_ => random.Next(6))];
        var chain = new PaperChain(3000, index => sets[index / 100]);
        using var peer = new MockPeer(chain);
        using LightClient client = ClientOf(chain, peer);

        await client.SyncAsync(Cancel);
        foreach (uint index in Enumerable.Range(0, 40).Select(_ => (uint)random.Next(1, 3001)))
        {
            Header header = (await client.HeaderAsync(index, Cancel))!;
            var stranger = new ValidatorTrust(client.Network);
            IReadOnlyList<Header> run = Handovers.For(client.Network, client.Verified.Handovers, header)!;

            Assert.Equal(chain.HeaderAt(index).Hash, header.Hash);
            Assert.InRange(run.Count, 0, 11);
            Assert.All(run.Append(header), step => Assert.Equal(Verdict.Valid, stranger.Learn(step)));
        }

        Assert.Null(await client.HeaderAsync(3001, Cancel));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public async Task After_a_survey_the_handovers_of_a_proof_lead_every_earlier_root_to_its_anchor(int seed)
    {
        var random = new Random(seed);
        int[] sets = [0, .. Enumerable.Range(0, 14).Select(_ => random.Next(4)), 0];
        var chain = new PaperChain(335, index => sets[index / 21]);
        using var peer = new MockPeer(chain);
        using LightClient client = ClientOf(chain, peer);
        List<Header> stored = [];
        client.Verified.HandedOver += stored.Add;

        Header anchor = await client.SyncAsync(Cancel);
        await client.SurveyAsync(0, anchor, Cancel);
        IReadOnlyList<Header> carried = Handovers.For(client.Network, stored, anchor)!;

        Assert.InRange(carried.Count, 1, 7);
        for (uint root = 5; root < anchor.Index; root += 21)
        {
            var verifier = new ValidatorTrust(client.Network.TrustedFrom(chain.HeaderAt(root), []));
            carried.ToList().ForEach(handover => verifier.Learn(handover));
            Assert.Equal(Verdict.Valid, verifier.Check(anchor));
        }
    }

    [Fact]
    public void The_shortest_run_of_handovers_leaves_out_a_detour()
    {
        int[] sets = [0, 1, 2, 3, 1, 4, 0];
        var chain = new PaperChain(70, index => sets[index / 10]);
        Header[] handovers = [.. Enumerable.Range(1, 6).Select(nth => chain.HeaderAt((uint)nth * 10))];
        uint[]? Run(int set) => Handovers.ShortestRun(PaperChain.Account(0), handovers, PaperChain.Account(set))?.Select(header => header.Index).ToArray();

        Assert.Equal([10u, 50u], Run(4)!);
        Assert.Empty(Run(0)!);
        Assert.Null(Run(5));
    }

    [Fact]
    public async Task A_newer_root_does_not_trust_those_who_retired_before_it()
    {
        var chain = new PaperChain(100, index => index >= 10 ? 1 : 0);
        using var retired = new MockPeer(new PaperChain(1000));
        using var client = new LightClient(chain.Network(retired).TrustedFrom(chain.HeaderAt(50), [chain.HeaderAt(10)]), [], LongTimeouts);

        Says("strangers", (await Assert.ThrowsAsync<IOException>(() => client.SyncAsync(Cancel))).Message);
        Assert.Equal(50u, client.Tip.Index);
    }

    [Fact]
    public async Task Two_signed_headers_of_one_height_stop_anchoring_until_a_newer_root_is_chosen()
    {
        var chain = new PaperChain(500);
        using MockPeer one = new(chain), other = new(new PaperChain(500) { Nonce = 1 });
        using Device device = await Device.CreateAsync();
        string network = device.Join(chain.Network(one, other).ToJson());
        await device.RecordAsync(1);

        await Wait.UntilAsync(async () => (await device.RunAsync("chain", "sync")).Status == 1);
        device.Join(chain.Network(one).ToJson());
        Says("two different blocks at height 500", (await device.RunAsync("anchor", "--timeout", "1s")).Expect(3).Errors);
        Header[] evidence = [.. (await device.JsonAsync("status"))["fork"]!.AsArray().Select(side => Header.Parse(Convert.FromBase64String((string)side!["base64"]!)))];
        Assert.Equal(2, evidence.DistinctBy(header => header.Hash).Count(header => header.Index == 500 && new ValidatorTrust(chain.Network()).Check(header).IsValid));
        Assert.Empty(one.Got(Command.Transaction));

        chain.Height = 600;
        (await device.RunAsync("chain", "trust", "-o", network)).Expect();
        Assert.Equal("sent", (string?)(await device.JsonAsync("anchor"))["state"]);
        Assert.NotEmpty(one.Got(Command.Transaction));
    }
}
