using EdgeNode.Chain;
using EdgeNode.Proofs;
using EdgeNode.Storage.Archive;
using EdgeNode.Storage.Database;
using EdgeNode.Storage.Disk;

namespace EdgeNode.Storage.Recording;

/// <summary>
/// The largest size at which the current log may have been signed, in a file of its own. Damage to a database's last commit
/// looks just like a commit that a power cut tore. This mark tells them apart before the key signs a second history.
/// </summary>
internal sealed class SignedMark : IDisposable
{
    public const string FileName = "signed";

    private const int MaxFileBytes = 4000;

    private readonly BlockFile file;
    private (LogId Log, long Size)? mark;
    private bool settled;

    public SignedMark(IDisk disk) =>
        file = new BlockFile(disk, FileName, "ENSM"u8, block => mark = Tables.Decode(block, (ref WireReader reader) => (LogId.Read(ref reader), reader.ReadLong())));

    /// <summary>Whether nothing may have been signed beyond this log as it stands.</summary>
    public bool Allows(LogEntry log) => mark is not { } signed || (signed.Log == log.Id && signed.Size <= log.Size);

    public void Raise(LogId log, long size)
    {
        if (!settled)
        {
            file.Settle();
            settled = true;
        }

        if (mark is { } signed && signed.Log == log && signed.Size >= size)
        {
            return;
        }

        if (file.Length > MaxFileBytes)
        {
            file.Clear();
        }

        file.Append(WireWriter.ToArray(writer =>
        {
            log.Write(writer);
            writer.WriteLong(size);
        }));
        mark = (log, size);
    }

    public void Dispose() => file.Dispose();
}
