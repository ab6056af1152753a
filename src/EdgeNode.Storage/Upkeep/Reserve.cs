using EdgeNode.Core;
using EdgeNode.Storage.Disk;

namespace EdgeNode.Storage.Upkeep;

/// <summary>
/// Space that is kept back for anchoring and retention, which must write before they can free any. It is a file, so that other
/// programs cannot take it. Readings never use it: recording pauses first.
/// </summary>
internal sealed class Reserve(IDisk disk, long wantedBytes)
{
    public const string FileName = "reserve";

    private readonly long sizeBytes = Math.Min(wantedBytes, disk.TotalBytes / 4);
    private long? heldBytes;
    private bool ranOut;

    /// <summary>Whether the disk has too little beside the reserve to go on recording.</summary>
    public bool IsShort => sizeBytes > 0 && (ranOut ? !IsAmple : UsableBytes < sizeBytes / 8);

    /// <summary>Whether there is room for work that can wait, such as beginning a volume.</summary>
    public bool IsAmple => sizeBytes == 0 || UsableBytes >= sizeBytes;

    /// <summary>The free space, less what the file lacks of its size.</summary>
    public long UsableBytes => disk.FreeBytes - Math.Max(0, sizeBytes - HeldBytes);

    private long HeldBytes => heldBytes ??= disk.List().Contains(FileName) ? Length() : 0;

    public IOException Full() => new($"only the reserve for anchoring is left in {disk.Place}", DiskErrors.NoSpace);

    /// <summary>After a commit that found no room, however much seemed free, the next ones may use the reserve.</summary>
    public void NoteCommit(bool foundRoom) => ranOut = !foundRoom || (ranOut && !IsAmple);

    public void Release()
    {
        if (HeldBytes > 0)
        {
            heldBytes = null;
            disk.Delete(FileName);
        }
    }

    /// <summary>Takes the space, or as much of it as there is.</summary>
    public void Fill()
    {
        long length = HeldBytes >= sizeBytes ? HeldBytes : HeldBytes + Math.Min(sizeBytes - HeldBytes, disk.FreeBytes);
        if (length <= HeldBytes)
        {
            return;
        }

        heldBytes = null;
        try
        {
            using IDiskFile file = disk.Open(FileName);
            file.Allocate(length);
        }
        catch (IOException)
        {
            // Another program was quicker. The next call tries again, and a failing disk is reported by the writes that matter.
        }
    }

    private long Length()
    {
        using IDiskFile file = disk.Open(FileName);
        return file.Length;
    }
}
