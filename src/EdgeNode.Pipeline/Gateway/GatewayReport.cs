using EdgeNode.Chain;
using EdgeNode.Codec;
using EdgeNode.Core;

namespace EdgeNode.Pipeline.Gateway;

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
        FleetDeviceFacts Describe(Hash160 device) => new(
            device.ToAddress(),
            Batches: copies[device].Sum(copy => copy.Head.Size),
            Unanchored: copies[device].Sum(copy => copy.Head.Size - copy.Anchored),
            LastHeard: admission.LastHeard.TryGetValue(device, out DateTimeOffset heard) ? UnixNanos.Format(UnixNanos.From(heard)) : null,
            Forked: forked.Contains(device));

        IEnumerable<Hash160> listed = allowed.Count <= MaxListed ? allowed
            : allowed.OrderBy(device => forked.Contains(device) ? 0 : copies[device].Any(copy => copy.IsWaiting) ? 1 : 2).Take(MaxListed);
        long Count(Refusal refusal) => admission.Refused.GetValueOrDefault(refusal);
        foreach (Refusal refusal in Enum.GetValues<Refusal>())
        {
            string cause = refusal.ToString().ToLowerInvariant();
            status.Metrics.Add(new Metric("gateway_refused_total", "Messages that the gateway refused since the start.", Count(refusal), ("cause", cause)));
        }

        var refused = new RefusalFacts(Count(Refusal.Stranger), Count(Refusal.Invalid), Count(Refusal.Replay), Count(Refusal.Fork));
        status.Facts.Gateway = new FleetFacts(allowed.Count, copies.Count, waiting, refused, [.. listed.Select(Describe)]);
        status.AddLine("Fleet", $"{Words.Count(allowed.Count, "device")} allowed, {copies.Count} copied here, {waiting} waiting for an anchor");
        status.Metrics.Add(new Metric("gateway_devices", "Devices of which the gateway holds a copy.", copies.Count));
        status.Metrics.Add(new Metric("gateway_devices_waiting", "Devices whose newest head has no anchor yet.", waiting));
        status.Problems.AddRange(forks.Take(MaxListed).Select(fork => new Problem(
            fork.Summary,
            "The gateway keeps the earlier history, and has published both signed heads. Give the device a new key and take this address off the list.")));
    }
}
