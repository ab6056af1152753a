using EdgeNode.Core;
using EdgeNode.Storage;

namespace EdgeNode.Pipeline.Recording;

/// <summary>The <c>[store]</c> table.</summary>
internal sealed record StoreSettings
{
    private const long BytesPerMegabyte = 1_000_000;

    /// <summary>Enough for the commits of an anchor, and for a new volume's copy of the live tables of 1,000 streams.</summary>
    private const long ReserveBytes = 4 << 20;

    /// <summary>The longest that a local sensor's reading waits to be synced, and so the most that a power cut can take.</summary>
    public TimeSpan SyncEvery { get; init; } = TimeSpan.FromSeconds(15);

    /// <summary>The longest that a reading waits to be sealed.</summary>
    public TimeSpan SealEvery { get; init; } = TimeSpan.FromMinutes(10);

    /// <summary>How many streams senders may begin, beside those that the configuration names.</summary>
    public int MaxStreams { get; init; } = 1_000;

    public StoreOptions Options { get; init; } = new();

    public static StoreSettings Read(SettingsTable table)
    {
        var defaults = new StoreSettings();
        return new StoreSettings
        {
            SyncEvery = table.Duration("sync_every", TimeSpan.FromMilliseconds(10), TimeSpan.FromHours(1)) ?? defaults.SyncEvery,
            SealEvery = table.Duration("seal_every", TimeSpan.FromMilliseconds(100), TimeSpan.FromDays(1)) ?? defaults.SealEvery,
            MaxStreams = (int?)table.Whole("max_streams", 1, 10_000) ?? defaults.MaxStreams,
            Options = new StoreOptions
            {
                ReserveBytes = ReserveBytes,
                KeepFor = table.Duration("keep_for", TimeSpan.FromHours(1), TimeSpan.FromDays(36_500)),
                KeepBytes = table.Whole("keep_megabytes", (StoreOptions.MinKeepBytes / BytesPerMegabyte) + 1, 1_000_000_000) * BytesPerMegabyte,
            },
        };
    }
}
