using EdgeNode.Chain;
using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Proofs;
using EdgeNode.Storage;

namespace EdgeNode.Pipeline.Recording;

/// <summary>The part of a status that the store alone can tell: streams, backlog, last anchor and space.</summary>
internal sealed class StoreReport(ReadingView store, NetworkFile? network, bool isService)
{
    public const long LowSpaceBytes = 50_000_000;

    /// <summary>How many days ahead a full disk is reported.</summary>
    private const int WarningDays = 14;

    public SpaceForecast? Forecast { get; init; }

    public void Report(Status status)
    {
        status.Facts.Device = store.Device.ToAddress();
        status.Facts.Running = isService;
        status.Facts.Network = network is null ? null : new NetworkFacts(network.Name, network.Magic);
        status.AddLine("Device", store.Device.ToAddress());
        status.AddLine("Node", isService ? "running" : "not running");
        status.AddLine("Network", network?.Name ?? "none: readings are recorded and signed, and not anchored");
        try
        {
            AddStreams(status);
            AddAnchoring(status);
            AddSpace(status);
        }
        catch (IOException error)
        {
            status.Problems.Add(new Problem($"The store cannot be read. {DiskErrors.Explain(error)}", "Free some space or mend the disk, then run 'edgenode audit'."));
        }
    }

    public static StreamFacts Describe(StreamSummary stream)
    {
        RowSpan all = stream.Sealed.With(stream.Open);
        return new StreamFacts(stream.Name, all.Rows, stream.Open.Rows, stream.Batches, UnixNanos.Format(all.EarliestNanos), UnixNanos.Format(all.LatestNanos), UnixNanos.Format(stream.NewestNanos));
    }

    public static AnchorFacts Describe(Anchor anchor) =>
        new(anchor.Header.Index, anchor.Header.Hash.ToString(), anchor.TransactionId.ToString(), UnixNanos.Format(anchor.TimeNanos));

    private void AddStreams(Status status)
    {
        List<StreamSummary> streams = store.Streams(store.Device).FindAll(stream => stream.Sealed.Rows + stream.Open.Rows > 0);
        status.Facts.Streams = streams.ConvertAll(Describe);
        foreach (StreamSummary stream in streams)
        {
            RowSpan all = stream.Sealed.With(stream.Open);
            status.AddLine("Stream", $"{stream.Name}: {Words.Count(all.Rows, "reading")}, {UnixNanos.Format(all.EarliestNanos)} to {UnixNanos.Format(all.LatestNanos)}");
            status.Metrics.Add(new Metric("stream_readings", "Readings held.", all.Rows, ("stream", stream.Name)));
            status.Metrics.Add(new Metric("stream_latest_timestamp_seconds", "The time of the reading that was recorded last.", stream.NewestNanos / 1e9, ("stream", stream.Name)));
        }

        if (streams.Count == 0)
        {
            status.AddLine("Stream", "none yet");
        }
    }

    private void AddAnchoring(Status status)
    {
        long backlog = store.Logs(store.Device).Sum(log => store.BatchesFrom(log, log.AnchoredOn(store.Magic)));
        status.Facts.Backlog = backlog;
        status.AddLine("Backlog", backlog == 0 ? "none" : $"{Words.Batches(backlog)} not anchored");
        status.Metrics.Add(new Metric("backlog_batches", "Sealed batches that are not anchored.", backlog));

        Anchor? anchor = store.NewestAnchor;
        status.Facts.LastAnchor = anchor is null ? null : Describe(anchor);
        status.AddLine("Last anchor", anchor is null ? "none" : $"{UnixNanos.Format(anchor.TimeNanos)}, block {anchor.Header.Index}, transaction {anchor.TransactionId}");
        if (anchor is not null)
        {
            status.Metrics.Add(new Metric("last_anchor_timestamp_seconds", "The time of the block that holds the last anchor.", anchor.TimeNanos / 1e9));
        }
    }

    private void AddSpace(Status status)
    {
        (long bytes, long free) = (store.Bytes, store.FreeBytes);
        status.Facts.Store = new SpaceFacts(bytes, free);
        status.AddLine("Store", $"{Words.Size(bytes)}, with {Words.Size(free)} free");
        status.Metrics.Add(new Metric("store_bytes", "The size of the store.", bytes));
        status.Metrics.Add(new Metric("disk_free_bytes", "The space left on the store's disk.", free));
        const string MakeSpace = "Free some space, or set keep_megabytes under [store] and restart the node. That removes only what is anchored.";
        if (free < LowSpaceBytes)
        {
            status.Problems.Add(new Problem($"Only {Words.Size(free)} of the disk is free, and recording pauses when it is full.", MakeSpace));
        }
        else if (Forecast?.DaysLeft is < WarningDays and double days)
        {
            status.Problems.Add(new Problem($"At the present rate the disk is full in about {Words.Count((long)Math.Ceiling(days), "day")}, and recording then pauses.", MakeSpace));
        }

        if (store.ReadOnlyBecause is { } cause)
        {
            status.Problems.Add(new Problem(cause, "Save the data with 'edgenode backup' now. Then free some space, mount the disk writable or replace it, and restart the node."));
        }

        status.Problems.AddRange(store.Damage.Select(damage => new Problem(damage, "Back up and check the card. 'edgenode repair' recovers a damaged volume, and 'edgenode audit --acknowledge' clears this report.")));
    }
}
