using System.Text.Json.Nodes;
using EdgeNode.Chain;
using EdgeNode.Codec;

namespace EdgeNode.Pipeline.Fleet;

/// <summary>A gateway's part of the status.</summary>
internal static class GatewayReport
{
    /// <summary>Of a larger fleet, those are listed that have forked or wait for an anchor.</summary>
    public const int MaxListed = 1000;

    public static void Add(Status status, IReadOnlySet<Hash160> allowed, Admission admission, List<LogFork> forks)
    {
        forks.RemoveAll(fork => !allowed.Contains(fork.Held.Log.Device));
        HashSet<Hash160> forked = [.. forks.Select(fork => fork.Held.Log.Device)];
        ILookup<Hash160, Copy> copies = admission.Copies.All.ToLookup(copy => copy.Head.Log.Device);
        int waiting = copies.Count(logs => logs.Any(copy => copy.IsWaiting));
        JsonNode Describe(Hash160 device) => new JsonObject
        {
            ["address"] = device.ToAddress(),
            ["batches"] = copies[device].Sum(copy => copy.Head.Size),
            ["unanchored"] = copies[device].Sum(copy => copy.Head.Size - copy.Anchored),
            ["lastHeard"] = admission.LastHeard.TryGetValue(device, out DateTimeOffset heard) ? UnixNanos.Format(UnixNanos.From(heard)) : null,
            ["forked"] = forked.Contains(device),
        };

        IEnumerable<Hash160> listed = allowed.Count <= MaxListed ? allowed
            : allowed.OrderBy(device => forked.Contains(device) ? 0 : copies[device].Any(copy => copy.IsWaiting) ? 1 : 2).Take(MaxListed);
        var refused = new JsonObject();
        foreach (Refusal refusal in Enum.GetValues<Refusal>())
        {
            string cause = refusal.ToString().ToLowerInvariant();
            refused[cause] = admission.Refused.GetValueOrDefault(refusal);
            status.Metrics.Add(new Metric("gateway_refused_total", "Messages that the gateway refused since the start.", admission.Refused.GetValueOrDefault(refusal), ("cause", cause)));
        }

        status.Facts["gateway"] = new JsonObject
        {
            ["allowed"] = allowed.Count,
            ["copied"] = copies.Count,
            ["waiting"] = waiting,
            ["refused"] = refused,
            ["devices"] = new JsonArray([.. listed.Select(Describe)]),
        };
        status.Lines.Add(("Fleet", $"{Words.Count(allowed.Count, "device")} allowed, {copies.Count} copied here, {waiting} waiting for an anchor"));
        status.Metrics.Add(new Metric("gateway_devices", "Devices of which the gateway holds a copy.", copies.Count));
        status.Metrics.Add(new Metric("gateway_devices_waiting", "Devices whose newest head has no anchor yet.", waiting));
        status.Problems.AddRange(forks.Take(MaxListed).Select(fork => new Problem(
            fork.Summary,
            "The gateway keeps the earlier history, and has published both signed heads. Give the device a new key and take this address off the list.")));
    }
}
