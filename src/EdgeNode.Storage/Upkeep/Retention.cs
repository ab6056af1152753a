using EdgeNode.Codec;
using EdgeNode.Storage.Archive;

namespace EdgeNode.Storage.Upkeep;

/// <summary>
/// Removes the oldest volumes, and only those whose every batch is anchored. Age is measured from anchor to anchor, in block
/// time, so a device's wrong clock can never delete anything.
/// </summary>
internal static class Retention
{
    /// <summary>Returns how many volumes it removed. With a size limit, a disk that is full counts as beyond it.</summary>
    public static int Apply(OpenStore store, StoreOptions options, Reserve reserve)
    {
        if ((options.KeepFor is null && options.KeepBytes is null) || options.Magic is not { } magic || store.Receipts.Newest(magic) is not { } newest)
        {
            return 0;
        }

        VolumeSet volumes = store.Volumes;
        List<VolumeInfo> infos = volumes.State.Volumes;
        bool Older(VolumeInfo? volume, TimeSpan? age) =>
            volume is { FirstAnchorNanos: > 0 } && age is { } limit && newest.TimeNanos - volume.FirstAnchorNanos > UnixNanos.From(limit);

        bool IsTooLarge() => options.KeepBytes is { } limit && (volumes.Bytes > limit || reserve.IsShort);
        bool IsAnchored(int volume) => store.Logs.Of(null).All(log => log.Extents.All(extent => extent.Volume != volume || extent.End <= log.AnchoredOn(magic)));
        bool HasBatches(int volume) => store.Logs.Of(null).Any(log => log.Extents.Exists(extent => extent.Volume == volume));

        // Only a closed volume can go. A slow stream would take months to fill one, and a full disk may hold just one.
        if (Older(infos[^1], options.KeepFor / 4) || (infos is [var only] && IsTooLarge() && HasBatches(only.Number) && IsAnchored(only.Number)))
        {
            volumes.BeginVolume();
        }

        int removed = 0;

        // A volume's last batches were anchored in a later volume, so its age counts from the first anchor after it.
        while (infos.Count > 1
            && (IsTooLarge() || Older(infos.Skip(1).FirstOrDefault(volume => volume.FirstAnchorNanos > 0), options.KeepFor))
            && IsAnchored(volumes.FirstVolume))
        {
            volumes.RemoveOldest();
            removed++;
        }

        return removed;
    }
}
