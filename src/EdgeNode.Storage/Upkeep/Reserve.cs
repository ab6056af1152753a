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

    private readonly long size = Math.Min(wantedBytes, disk.TotalBytes / 4);
    private long? held;
    private bool ranOut;

    /// <summary>Whether the disk has too little beside the reserve to go on recording.</summary>
    public bool IsShort => size > 0 && (ranOut ? !IsAmple : UsableBytes < size / 8);

    /// <summary>Whether there is room for work that can wait, such as beginning a volume.</summary>
    public bool IsAmple => size == 0 || UsableBytes >= size;

    /// <summary>The free space, less what the file lacks of its size.</summary>
    public long UsableBytes => disk.FreeBytes - Math.Max(0, size - Held);

    private long Held => held ??= disk.List().Contains(FileName) ? Length() : 0;

    public IOException Full() => new($"only the reserve for anchoring is left in {disk.Place}", DiskErrors.NoSpace);

    /// <summary>After a commit that found no room, however much seemed free, the next ones may use the reserve.</summary>
    public void NoteCommit(bool foundRoom) => ranOut = !foundRoom || (ranOut && !IsAmple);

    public void Release()
    {
        if (Held > 0)
        {
            held = null;
            disk.Delete(FileName);
        }
    }

    /// <summary>Takes the space, or as much of it as there is.</summary>
    public void Fill()
    {
        long length = Held >= size ? Held : Held + Math.Min(size - Held, disk.FreeBytes);
        if (length <= Held)
        {
            return;
        }

        held = null;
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
