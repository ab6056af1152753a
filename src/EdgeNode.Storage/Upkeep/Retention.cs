using EdgeNode.Codec;
using EdgeNode.Storage.Archive;

namespace EdgeNode.Storage.Upkeep;

/// <summary>
/// Removes the oldest volumes, and only those whose every batch is anchored. Age is measured from anchor to anchor, in block
/// time, so a device's wrong clock can never delete anything.
/// </summary>
internal static class Retention
{
    /// <summary>Returns how many volumes it removed.</summary>
    public static int Apply(OpenStore store, StoreOptions options)
    {
        if ((options.KeepFor is null && options.KeepBytes is null) || options.Magic is not { } magic || store.Receipts.Newest(magic) is not { } newest)
        {
            return 0;
        }

        VolumeSet volumes = store.Volumes;
        List<VolumeInfo> infos = volumes.State.Volumes;
        bool Older(VolumeInfo? volume, TimeSpan? age) =>
            volume is { FirstAnchorNanos: > 0 } && age is { } limit && newest.TimeNanos - volume.FirstAnchorNanos > UnixNanos.From(limit);

        // A slow stream would take months to fill a volume, and none of it could go until then.
        if (Older(infos[^1], options.KeepFor / 4))
        {
            volumes.BeginVolume();
        }

        int removed = 0;

        // A volume's last batches were anchored in a later volume, so its age counts from the first anchor after it.
        while (infos.Count > 1
            && (volumes.Bytes > options.KeepBytes || Older(infos.Skip(1).FirstOrDefault(volume => volume.FirstAnchorNanos > 0), options.KeepFor))
            && store.Logs.Of(null).All(log => log.Extents.All(extent => extent.Volume != volumes.FirstVolume || extent.End <= log.AnchoredOn(magic))))
        {
            volumes.RemoveOldest();
            removed++;
        }

        return removed;
    }
}
