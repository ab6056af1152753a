using System.Globalization;
using System.Text.Json.Nodes;
using EdgeNode.Network;

namespace EdgeNode.Chain.Tests.Anchoring;

public sealed class OneHonestPeerTests
{
    private const int FewestRounds = 4;

    [Fact]
    public async Task Among_every_kind_of_bad_peer_anchors_are_confirmed_and_memory_stays_flat()
    {
        using Device device = await Device.CreateAsync();
        using PrivateNetwork network = await PrivateNetwork.StartAsync("--validators", "4", "--prefill", "10", "--fund", device.Address);
        using var honest = new LightClient(NetworkFile.Parse(network.Json), [], LongTimeouts);
        Witness genuine = (await honest.SyncAsync(Cancel)).Witness;
        var strangers = new PaperChain(1_000_000) { Magic = honest.Network.Magic };
        MockPeer[] bad = [.. Enum.GetValues<Fault>().Select(fault => new MockPeer(strangers, fault) { StolenWitness = genuine })];
        try
        {
            device.Join(network.Json, file => file["peers"] = new JsonArray([.. bad.Select(peer => (JsonNode)peer.Address), network.Endpoint.ToString()]));
            await device.StartNodeAsync();
            var peaks = new List<int>();
            for (int round = 1; round <= FewestRounds || bad.Any(peer => peer.Links == 0); round++)
            {
                await device.RecordAsync(round);
                (await device.RunAsync("anchor", "--wait")).Expect();
                peaks.Add(PeakKilobytes(device.Node!));
            }

            // One oversized frame alone would take 32 MB. Every 'anchor' gives the dropped peers another chance.
            Assert.InRange(peaks[^1] - peaks[0], 0, 12_000);
            Assert.Equal(string.Join(' ', Enumerable.Range(1, peaks.Count)), await device.ProvenLevelsAsync(network.File));
            Assert.Equal(peaks.Count, (int)(await device.JsonAsync("status"))["fees"]!["anchors"]!);
        }
        finally
        {
            Array.ForEach(bad, peer => peer.Dispose());
        }
    }

    private static int PeakKilobytes(Child node) => int.Parse(
        File.ReadLines($"/proc/{node.Id}/status").Single(line => line.StartsWith("VmHWM:", StringComparison.Ordinal))["VmHWM:".Length..^"kB".Length],
        CultureInfo.InvariantCulture);
}
