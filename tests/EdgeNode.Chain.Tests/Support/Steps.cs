using System.Text.Json.Nodes;
using EdgeNode.Network;
using EdgeNode.Network.Peers;

namespace EdgeNode.Chain.Tests.Support;

/// <summary>What many of these tests do on their way.</summary>
internal static class Steps
{
    /// <summary>Nobody is ever late, so a test that ends has waited for no time-out.</summary>
    public static PeerTimeouts LongTimeouts { get; } = new(Wait.Timeout, Wait.Timeout, Wait.Timeout);

    public static CancellationToken Cancel => TestContext.Current.CancellationToken;

    public static Task<Outcome> EdgeNodeAsync(params string[] arguments) => Child.RunAsync(Repository.EdgeNode, arguments);

    public static void Says(string part, string? text) => Assert.Contains(part, text, StringComparison.Ordinal);

    public static LightClient ClientOf(PaperChain chain, params MockPeer[] peers) => new(chain.Network(peers), [], LongTimeouts);

    public static Transaction AnyTransaction(uint nonce, uint validUntil = 100) =>
        new Transaction(nonce, 0, 1, validUntil, [new Signer(default)], [], [0x40]).WithWitnesses(new Witness([], []));

    /// <summary>Gives a device a changed copy of a network file, and returns the copy's path.</summary>
    public static string Join(this Device device, string networkJson, Action<JsonNode>? change = null, string toml = "")
    {
        JsonNode network = JsonNode.Parse(networkJson)!;
        change?.Invoke(network);
        string path = device.Files.Write("network.json", network.ToJsonString());
        device.Configure(toml, path);
        return path;
    }

    /// <summary>Records one reading in the stream "tank".</summary>
    public static async Task RecordAsync(this Device device, int level) =>
        (await device.RunAsync("import", device.Files.Write("tank.csv", $"time,level\n2026-01-01T00:00:{level:D2}Z,{level}\n"), "--stream", "tank")).Expect();

    public static async Task<JsonNode> JsonAsync(this Device device, params string[] command) => (await device.RunAsync([.. command, "--json"])).Expect().Json;

    /// <summary>Proves "tank", and gives the levels that a verifier with each of these network files reads from the proof.</summary>
    public static async Task<string> ProvenLevelsAsync(this Device device, params string[] networkFiles)
    {
        (await device.RunAsync("prove", "--stream", "tank", "-o", device.Files["proof"])).Expect();
        Outcome[] outcomes = await Task.WhenAll(networkFiles.Select(file => EdgeNodeAsync("verify", device.Files["proof"], "--network", file, "--csv")));
        string csv = Assert.Single(outcomes.Select(outcome => outcome.Expect().Output).Distinct());
        return string.Join(' ', csv.TrimEnd().Split('\n').Skip(1).Select(row => row.Split(',')[1]));
    }
}
