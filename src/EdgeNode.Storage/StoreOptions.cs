namespace EdgeNode.Storage;

/// <summary>How a store is kept.</summary>
internal sealed record StoreOptions
{
    public const long DefaultVolumeBytes = 16 << 20;
    public const long MinKeepBytes = 4 << 20;

    /// <summary>The network whose anchors count. Receipts from any other are kept, and not used.</summary>
    public uint? Magic { get; init; }

    /// <summary>Null for a store that writes no statements.</summary>
    public StatementOptions? Statements { get; init; }

    /// <summary>How long anchored batches are kept, or null for ever.</summary>
    public TimeSpan? KeepFor { get; init; }

    /// <summary>The size above which the oldest anchored batches are removed, or null for none.</summary>
    public long? KeepBytes { get; init; }

    /// <summary>Whether a store that cannot be written when it is opened is only read. A service waits for the disk instead.</summary>
    public bool IsForOneCommand { get; init; }

    /// <summary>The space that is kept back for anchoring and retention. A small disk keeps a quarter of itself at most.</summary>
    public long ReserveBytes { get; init; }

    /// <summary>The size at which a volume is closed. It is the step in which retention frees space.</summary>
    public long MaxVolumeBytes
    {
        get => Math.Min(field, (KeepBytes ?? long.MaxValue) / 4);
        init;
    } = DefaultVolumeBytes;
}
