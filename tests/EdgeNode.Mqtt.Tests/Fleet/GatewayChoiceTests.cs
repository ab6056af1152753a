using EdgeNode.Pipeline.Gateway;

namespace EdgeNode.Mqtt.Tests.Fleet;

public sealed class GatewayChoiceTests
{
    [Fact]
    public void A_fleet_spreads_evenly_and_only_a_dead_gateways_devices_move()
    {
        List<GatewayChoice> fleet = [.. Enumerable.Range(0, 900).Select(device => new GatewayChoice($"device{device}", []))];
        foreach (string gateway in new[] { "a", "b", "c" })
        {
            fleet.ForEach(choice => choice.Note(gateway, online: true));
        }

        string[] before = [.. fleet.Select(choice => choice.Current!)];
        Assert.All(before.CountBy(gateway => gateway), share => Assert.InRange(share.Value, 250, 350));

        fleet.ForEach(choice => choice.Note("b", online: false));
        Assert.All(fleet.Zip(before), pair => Assert.Equal(pair.Second != "b", pair.First.Current == pair.Second));
    }

    [Fact]
    public void A_list_shuts_out_all_others()
    {
        var choice = new GatewayChoice("device", ["a"]);
        Assert.False(choice.Note("b", online: true));
        Assert.Equal(("a", false), (choice.Current, choice.IsOnline));
    }
}
