using System.Text.Json.Nodes;
using EdgeNode.Codec;
using EdgeNode.Proofs;
using EdgeNode.Storage;

namespace EdgeNode.Pipeline;

/// <summary>The part of a status that the store alone can tell: streams, backlog, last anchor and space.</summary>
internal static class StoreReport
{
    private const long LowSpaceBytes = 50_000_000;

    public static void Add(Node node, Status status)
    {
        status.Facts["device"] = node.Key.Address;
        status.Facts["running"] = node.IsService;
        status.Facts["network"] = node.Settings.Network is { } network ? new JsonObject { ["name"] = network.Name, ["magic"] = network.Magic } : null;
        status.Lines.Add(("Device", node.Key.Address));
        status.Lines.Add(("Node", node.IsService ? "running" : "not running"));
        status.Lines.Add(("Network", node.Settings.Network?.Name ?? "none: readings are recorded and signed, and not anchored"));
        try
        {
            AddStreams(node.Store, status);
            AddAnchoring(node.Store, status);
            AddSpace(node.Store, status);
        }
        catch (IOException error)
        {
            status.Problems.Add(new Problem($"The store cannot be read. {DiskErrors.Explain(error)}", "Free some space or mend the disk, then run 'edgenode audit'."));
        }
    }

    public static JsonObject ToJson(StreamSummary stream)
    {
        RowSpan all = stream.Sealed.With(stream.Open);
        return new JsonObject
        {
            ["name"] = stream.Name,
            ["readings"] = all.Rows,
            ["unsealedReadings"] = stream.Open.Rows,
            ["batches"] = stream.Batches,
            ["from"] = UnixNanos.Format(all.EarliestNanos),
            ["to"] = UnixNanos.Format(all.LatestNanos),
        };
    }

    public static JsonObject ToJson(Anchor anchor) => new()
    {
        ["block"] = anchor.Header.Index,
        ["blockHash"] = anchor.Header.Hash.ToString(),
        ["transaction"] = anchor.TransactionId.ToString(),
        ["time"] = UnixNanos.Format(anchor.TimeNanos),
    };

    private static void AddStreams(Store store, Status status)
    {
        List<StreamSummary> streams = store.Streams(store.Device).FindAll(stream => stream.Sealed.Rows + stream.Open.Rows > 0);
        status.Facts["streams"] = new JsonArray([.. streams.Select(ToJson)]);
        foreach (StreamSummary stream in streams)
        {
            RowSpan all = stream.Sealed.With(stream.Open);
            status.Lines.Add(("Stream", $"{stream.Name}: {Words.Count(all.Rows, "reading")}, {UnixNanos.Format(all.EarliestNanos)} to {UnixNanos.Format(all.LatestNanos)}"));
            status.Metrics.Add(new Metric("stream_readings", "Readings held.", all.Rows, ("stream", stream.Name)));
            status.Metrics.Add(new Metric("stream_latest_timestamp_seconds", "The time of the latest reading held.", all.LatestNanos / 1e9, ("stream", stream.Name)));
        }

        if (streams.Count == 0)
        {
            status.Lines.Add(("Stream", "none yet"));
        }
    }

    private static void AddAnchoring(Store store, Status status)
    {
        long backlog = store.Logs(store.Device).Sum(log => log.Size - log.AnchoredOn(store.Magic));
        status.Facts["backlog"] = backlog;
        status.Lines.Add(("Backlog", backlog == 0 ? "none" : $"{Words.Batches(backlog)} not anchored"));
        status.Metrics.Add(new Metric("backlog_batches", "Sealed batches that are not anchored.", backlog));

        Anchor? anchor = store.NewestAnchor;
        status.Facts["lastAnchor"] = anchor is null ? null : ToJson(anchor);
        status.Lines.Add(("Last anchor", anchor is null ? "none" : $"{UnixNanos.Format(anchor.TimeNanos)}, block {anchor.Header.Index}, transaction {anchor.TransactionId}"));
        if (anchor is not null)
        {
            status.Metrics.Add(new Metric("last_anchor_timestamp_seconds", "The time of the block that holds the last anchor.", anchor.TimeNanos / 1e9));
        }
    }

    private static void AddSpace(Store store, Status status)
    {
        (long bytes, long free) = (store.Bytes, store.FreeBytes);
        status.Facts["store"] = new JsonObject { ["bytes"] = bytes, ["freeBytes"] = free };
        status.Lines.Add(("Store", $"{Words.Size(bytes)}, with {Words.Size(free)} free"));
        status.Metrics.Add(new Metric("store_bytes", "The size of the store.", bytes));
        status.Metrics.Add(new Metric("disk_free_bytes", "The space left on the store's disk.", free));
        if (free < LowSpaceBytes)
        {
            status.Problems.Add(new Problem($"Only {Words.Size(free)} of the disk is free, and recording pauses when it is full.", "Free some space, or set keep_for or keep_megabytes under [store]."));
        }

        status.Problems.AddRange(store.Damage.Select(damage => new Problem(damage, "Back up and check the card. 'edgenode audit --acknowledge' lists what is affected and clears this report.")));
    }
}
