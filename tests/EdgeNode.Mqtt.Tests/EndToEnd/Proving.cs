using System.Text.Json.Nodes;

namespace EdgeNode.Mqtt.Tests.EndToEnd;

internal static class Proving
{
    /// <summary>Has a node prove a device's stream, verifies that offline, and gives the CSV without its times, as "header | row | row".</summary>
    public static async Task<string> VerifiedAsync(this Device holder, string stream, PrivateNetwork network, Device? device = null)
    {
        string proof = holder.Files[$"{Guid.NewGuid():N}.proof"], address = (device ?? holder).Address;
        (await holder.RunAsync("prove", "--stream", stream, "--device", address, "-o", proof)).Expect();
        Outcome verified = (await Child.RunAsync(Repository.EdgeNode, "verify", proof, "--network", network.File, "--device", address, "--csv")).Expect();
        return string.Join(" | ", verified.Output.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries).Select(line => line.Split(',', 2)[1]));
    }

    public static async Task<JsonNode> StatusAsync(this Device device) => (await device.RunAsync("status", "--json")).Json;
}
