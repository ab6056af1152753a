using System.Buffers;
using System.Buffers.Binary;
using EdgeNode.Codec;
using EdgeNode.Storage.Disk;

namespace EdgeNode.Storage.Database;

/// <summary>
/// A LiteDB data file whose changes are atomic, durable and checked, which LiteDB's own are not: it never syncs a commit,
/// its recovery trusts a log whose writes may have been reordered, and its pages have no checksum.
/// <para>
/// Changed pages stay in memory. A commit appends the bytes that differ to a write-ahead file as one block, a few KB where
/// LiteDB would write 75. The first change to a page after a checkpoint is written in full, so replay never depends on a
/// page that a checkpoint may have torn. A checkpoint then writes the pages in place.
/// </para>
/// </summary>
internal sealed class PageFile : IDisposable
{
    public const int PageBytes = 8192;
    private const int MaxPendingPages = 64;
    private const int MaxWriteAheadBytes = 1 << 20;
    private const int PartBytes = 64 << 10;

    // LiteDB's transaction id, which is always all ones in a data file. On disk it holds the page's CRC-32C instead.
    private const int CheckAt = 14;

    private static readonly byte[] EmptyPage = new byte[PageBytes];

    private readonly string path;
    private readonly IDisk disk;
    private readonly IDiskFile data;
    private readonly BlockFile writeAhead;
    private readonly Dictionary<uint, byte[]> committed = [];
    private readonly Dictionary<uint, byte[]> changed = [];

    // As many as the last checkpoint freed. A busy gateway would otherwise leave the collector megabytes of pages at each commit.
    private Stack<byte[]> spare = [];

    public PageFile(IDisk disk, string dataName, string writeAheadName)
    {
        this.disk = disk;
        path = Path.Combine(disk.Place, dataName);
        writeAhead = new BlockFile(disk, writeAheadName, "ENWA"u8, Replay);
        data = disk.Open(dataName);
        PageCount = Math.Max(PageCount, (uint)(data.Length / PageBytes));
    }

    public uint PageCount { get; private set; }

    /// <summary>Whether commits were lost to damage in the write-ahead file.</summary>
    public bool LostCommits => writeAhead.IsDamaged;

    /// <summary>Makes the commits that were found durable. It must come before any write.</summary>
    public void Settle() => writeAhead.Settle();

    public bool IsInPlace() => data.IsInPlace() && writeAhead.IsInPlace();

    /// <exception cref="DamageException">The page is not what was written.</exception>
    public void Read(uint number, Span<byte> page)
    {
        if (ReadSyndrome(number, page) != 0)
        {
            throw new DamageException(DescribeDamage(number));
        }
    }

    public string DescribeDamage(uint number) => $"Page {number} of {path} is damaged.";

    /// <summary>Reads a page, and says whether it is whole. The checksum shows where a single flipped bit is, so that can be mended.</summary>
    public bool TryRead(uint number, Span<byte> page, bool mendsBit)
    {
        const uint Polynomial = 0x82F63B78;
        uint syndrome = ReadSyndrome(number, page);
        if (syndrome == 0 || !mendsBit)
        {
            return syndrome == 0;
        }

        // The flipped bit is in the checksum itself.
        if (uint.IsPow2(syndrome))
        {
            return true;
        }

        // What a flip of each bit does to the checksum, from the last bit backwards.
        uint effect = Polynomial;
        for (int bit = (PageBytes * 8) - 1; bit >= 0; bit--)
        {
            if (effect == syndrome)
            {
                page[bit / 8] ^= (byte)(1 << (bit % 8));
                return true;
            }

            effect = (effect >> 1) ^ ((effect & 1) * Polynomial);
        }

        return false;
    }

    public void Write(uint number, ReadOnlySpan<byte> page)
    {
        byte[] copy = spare.TryPop(out byte[]? free) ? free : new byte[PageBytes];
        page.CopyTo(copy);
        uint check = Check(number, copy);
        BinaryPrimitives.WriteUInt32LittleEndian(copy.AsSpan(CheckAt), check);
        Replace(changed, number, copy);
        PageCount = Math.Max(PageCount, number + 1);
    }

    /// <summary>Makes all writes since the last commit durable together. After a failure this object must be dropped.</summary>
    public void Commit()
    {
        if (changed.Count == 0)
        {
            return;
        }

        writeAhead.Append(Deltas());
        foreach ((uint number, byte[] page) in changed)
        {
            Replace(committed, number, page);
        }

        changed.Clear();
    }

    public void CheckpointIfDue()
    {
        if (committed.Count > MaxPendingPages || writeAhead.Length > MaxWriteAheadBytes)
        {
            Checkpoint();
        }
    }

    public void Checkpoint()
    {
        if (committed.Count == 0)
        {
            return;
        }

        foreach (uint number in committed.Keys.Order())
        {
            data.Write(committed[number], (long)number * PageBytes);
        }

        data.Sync();
        disk.SyncFolder();
        writeAhead.Clear();
        spare = new(committed.Values);
        committed.Clear();
    }

    public void Dispose()
    {
        data.Dispose();
        writeAhead.Dispose();
    }

    /// <summary>Reads a page, and returns the bits in which its checksum is off.</summary>
    private uint ReadSyndrome(uint number, Span<byte> page)
    {
        if (changed.TryGetValue(number, out byte[]? held) || committed.TryGetValue(number, out held))
        {
            held.CopyTo(page);
        }
        else if (!data.TryRead(page, (long)number * PageBytes))
        {
            return uint.MaxValue;
        }

        uint stored = BinaryPrimitives.ReadUInt32LittleEndian(page[CheckAt..]);
        return stored ^ Check(number, page);
    }

    /// <summary>The block of a commit, in parts. Each is overwritten by the next.</summary>
    private IEnumerable<ReadOnlyMemory<byte>> Deltas()
    {
        byte[] part = ArrayPool<byte>.Shared.Rent(PartBytes);
        int length = 0;
        foreach ((uint number, byte[] page) in changed)
        {
            if (length + sizeof(uint) + PageDelta.MaxBytes > PartBytes)
            {
                yield return part.AsMemory(0, length);
                length = 0;
            }

            BinaryPrimitives.WriteUInt32LittleEndian(part.AsSpan(length), number);
            length += sizeof(uint);
            length += PageDelta.Write(committed.GetValueOrDefault(number, EmptyPage), page, part.AsSpan(length));
        }

        yield return part.AsMemory(0, length);
        ArrayPool<byte>.Shared.Return(part);
    }

    private void Replay(byte[] block)
    {
        for (ReadOnlySpan<byte> rest = block; !rest.IsEmpty;)
        {
            uint number = BinaryPrimitives.ReadUInt32LittleEndian(rest);
            if (!committed.TryGetValue(number, out byte[]? page))
            {
                page = new byte[PageBytes];
                committed[number] = page;
            }

            rest = rest[sizeof(uint)..];
            rest = rest[PageDelta.Apply(rest, page)..];
            PageCount = Math.Max(PageCount, number + 1);
        }
    }

    private void Replace(Dictionary<uint, byte[]> pages, uint number, byte[] page)
    {
        if (pages.Remove(number, out byte[]? old))
        {
            spare.Push(old);
        }

        pages[number] = page;
    }

    /// <summary>Gives the page back LiteDB's all-ones field, and returns its check. The number catches a misplaced page.</summary>
    private static uint Check(uint number, Span<byte> page)
    {
        BinaryPrimitives.WriteUInt32LittleEndian(page[CheckAt..], uint.MaxValue);
        return Crc32C.Compute(page) ^ number;
    }
}
