namespace EdgeNode.Codec;

/// <summary>Where the times of some readings came from. The numbers are stored in batches.</summary>
public enum TimeOrigin
{
    /// <summary>The device's clock, while its kernel reported it as synchronized.</summary>
    SyncedClock = 0,

    /// <summary>The device's clock, while it was not synchronized.</summary>
    UnsyncedClock = 1,

    /// <summary>The sender of a message.</summary>
    Sender = 2,

    /// <summary>The sender of a message, which gave no time zone, so that UTC was assumed.</summary>
    SenderZoneAssumed = 3,

    /// <summary>An imported file.</summary>
    File = 4,

    /// <summary>An imported file that gave no time zone, so that UTC was assumed.</summary>
    FileZoneAssumed = 5,
}
