using EdgeNode.Network.Messages;
using EdgeNode.Pipeline.Anchoring;

namespace EdgeNode.Chain.Tests.Anchoring;

public sealed class FeeTests
{
    private static readonly AnchorSettings Defaults = new(TimeSpan.FromMinutes(10), ViaMqtt: false);

    [Theory]
    [InlineData(0, 0, 0, 0, null, 198)]
    [InlineData(0, 0, 0, 198, null, 396)]
    [InlineData(0, 0, 0, 1000, null, 1584)]
    [InlineData(792, 3, 0, 0, null, 792)]
    [InlineData(792, 4, 0, 0, null, 396)]
    [InlineData(792, 4, 396, 396, null, 792)]
    [InlineData(792, 6, 396, 0, null, 560)]
    [InlineData(792, 142, 700, 0, null, 792)]
    [InlineData(792, 144, 700, 0, null, 700)]
    [InlineData(792, 1, 0, 0, 50, 50)]
    [InlineData(0, 0, 0, 50, 50, 198)]
    [InlineData(0, 0, 0, 0, 1_000_000, 1584)]
    public void The_offer_doubles_after_silence_searches_downwards_and_stays_under_the_cap(long last, long streak, long tooLow, long expired, int? quoted, long offer) =>
        Assert.Equal(offer, new FeeRules(new FeePolicy(1, 0), Defaults).Offer(new Spending(Anchors: streak, LastFee: last, Streak: streak), tooLow, expired, quoted));

    [Fact]
    public async Task With_the_built_in_fees_on_a_network_at_20_and_1_the_node_soon_pays_little_more_than_the_least()
    {
        const decimal Least = 0.00036744m;
        using Device device = await Device.CreateAsync();
        using PrivateNetwork network = await PrivateNetwork.StartAsync("--validators", "1", "--block-ms", "100", "--fund", device.Address);
        await network.SetFeesAsync(20, 1);
        device.Join(network.Json, file => (file["fees"]!["feePerByte"], file["fees"]!["execFeeFactor"]) = (100, 3), "[anchor]\nevery = '100ms'\n[[source]]\ntype = 'system'\nevery = '100ms'");
        await device.StartNodeAsync();

        System.Text.Json.Nodes.JsonNode fees = null!;
        await Wait.UntilAsync(async () =>
        {
            await Task.Delay(500, Cancel);
            fees = (await device.JsonAsync("status"))["fees"]!;
            return (decimal)fees["perAnchorGas"]! <= 1.25m * Least || (int)fees["anchors"]! >= 20;
        });
        Assert.InRange((decimal)fees["perAnchorGas"]!, Least, 1.25m * Least);
    }

    [Fact]
    public void A_day_of_the_budget_ends_at_midnight_by_the_chains_clock()
    {
        static Header At(ulong millis) => new(default, default, millis, 0, 1, 0, default, new Witness([], []));
        Spending spending = new Spending().After(5, At(0)).After(7, At(86_399_999));
        Assert.Equal((12, 0, 1), (spending.OnDayOf(At(86_399_999)), spending.OnDayOf(At(86_400_000)), spending.After(1, At(86_400_000)).OnDay));
    }

    [Fact]
    public async Task Nothing_is_sent_that_would_exceed_the_daily_budget()
    {
        var chain = new PaperChain(100);
        using var peer = new MockPeer(chain);
        using Device device = await Device.CreateAsync();
        device.Join(chain.Network(peer).ToJson(), toml: "[anchor]\ndaily_budget = 0.02");
        await device.StartNodeAsync();
        await device.RecordAsync(1);
        (await device.RunAsync("anchor")).Expect();
        chain.Transactions[101] = [Transaction.Parse(peer.Got(Command.Transaction)[0].Payload)];
        chain.Height = 101;
        await Wait.UntilAsync(async () => (int)(await device.JsonAsync("status"))["fees"]!["anchors"]! == 1);

        await device.RecordAsync(2);
        await Wait.UntilAsync(async () => (await device.RunAsync("anchor", "--timeout", "500ms")).Expect(3).Errors
            .Contains("exceed the daily budget of 0.02 GAS, of which 0.0118152 GAS is spent", StringComparison.Ordinal));
        Assert.Single(peer.Got(Command.Transaction).DistinctBy(frame => Convert.ToHexString(frame.Payload)));
    }

    [Fact]
    public async Task With_the_policy_raised_fourfold_the_node_recovers_within_its_cap_and_never_beyond()
    {
        const decimal Fee = 0.00118152m;
        using Device device = await Device.CreateAsync();
        using PrivateNetwork network = await PrivateNetwork.StartAsync("--validators", "1", "--block-ms", "100", "--fund", device.Address);
        void Cap(string line) => device.Join(
            network.Json, file => (file["fees"]!["feePerByte"], file["fees"]!["execFeeFactor"]) = (100, 3), $"[anchor]\nvalid_blocks = 15\n{line}");
        async Task<bool> IsAtCapAsync() => (decimal?)(await device.JsonAsync("status"))["pendingAnchor"]?["feeGas"] > 3 * Fee;
        await network.SetFeesAsync(400, 12);
        await device.RecordAsync(1);

        Cap($"max_fee = {(4 * Fee) - 0.00000001m}");
        await device.StartNodeAsync();
        (await device.RunAsync("anchor")).Expect();
        await Wait.UntilAsync(IsAtCapAsync);
        await Wait.UntilAsync(async () => !await IsAtCapAsync());
        Says("max_fee", (await device.RunAsync("status")).Output);
        Assert.Equal(1000, await network.BalanceAsync(device.Address));

        Cap("");
        await device.StartNodeAsync();
        (await device.RunAsync("anchor", "--wait")).Expect();
        decimal paid = 1000 - await network.BalanceAsync(device.Address);
        Assert.InRange(paid, 4 * Fee, 8 * Fee);
        Assert.Equal(paid, (decimal)(await device.JsonAsync("status"))["fees"]!["spentGas"]!);
    }
}
