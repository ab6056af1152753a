namespace EdgeNode.Storage.Disk;

/// <summary>
/// The store's one folder. Every byte that the store writes passes through here, so tests can cut the power at any step.
/// Failures are <see cref="IOException"/>.
/// </summary>
internal interface IDisk
{
    /// <summary>The folder, for messages.</summary>
    string Place { get; }

    long FreeBytes { get; }

    long TotalBytes { get; }

    IReadOnlyList<string> List();

    /// <summary>Opens a file, creating it if need be. Its name is durable only after <see cref="SyncFolder"/>.</summary>
    IDiskFile Open(string name);

    void Delete(string name);

    void SyncFolder();
}

/// <summary>A file whose writes may be dropped, torn or reordered until <see cref="Sync"/> returns.</summary>
internal interface IDiskFile : IDisposable
{
    long Length { get; }

    /// <summary>Fills the buffer, or returns false when the file ends first.</summary>
    bool TryRead(Span<byte> buffer, long offset);

    void Write(ReadOnlySpan<byte> bytes, long offset);

    void Truncate(long length);

    void Sync();

    /// <summary>Sets the length, and takes that much of the disk.</summary>
    void Allocate(long length);

    /// <summary>Whether its name still leads to it. What is written to a removed file is gone once it is closed.</summary>
    bool IsInPlace();
}
