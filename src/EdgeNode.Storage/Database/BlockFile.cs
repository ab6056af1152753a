using System.Buffers;
using System.Buffers.Binary;
using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Storage.Disk;

namespace EdgeNode.Storage.Database;

/// <summary>
/// An append-only file of checked blocks, the first of which holds the file's tag and version.
/// <code>length u32 | CRC-32C of the payload | CRC-32C of (offset u64, length, that CRC) | payload</code>
/// Each block is synced before the next is written. So only the last can be torn by a power cut, and a bad block with a
/// good one after it is damage.
/// </summary>
internal sealed class BlockFile : IDisposable
{
    public const int MaxBlockBytes = 64 << 20;
    private const int FrameBytes = 12;
    private const byte Version = 1;

    // No half, quarter or whole number of sectors leaves this remainder.
    private const int PaddingStep = 16 << 10, PaddingRemainder = 1001;

    private readonly IDisk disk;
    private readonly IDiskFile file;
    private readonly byte[] preamble;
    private long lastBlockAt = -1;

    /// <summary>After a failed sync the file shows a length that the disk may not have.</summary>
    private bool isPadUnsynced;

    /// <summary>Opens a file and hands over its good blocks, up to the first bad one. Writes nothing.</summary>
    public BlockFile(IDisk disk, string name, ReadOnlySpan<byte> tag, Action<byte[]> read)
    {
        this.disk = disk;
        preamble = [.. tag, Version];
        file = disk.Open(name);
        try
        {
            while (ReadAt(Length) is { } block)
            {
                if (Length > 0)
                {
                    read(block);
                }
                else if (!block.AsSpan().SequenceEqual(preamble))
                {
                    throw new NewerFormatException(Path.Combine(disk.Place, name));
                }

                lastBlockAt = Length;
                Length += FrameBytes + block.Length;
            }

            IsDamaged = HasFrameAfter(Length);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    /// <summary>The bytes in good blocks.</summary>
    public long Length { get; private set; }

    /// <summary>Whether blocks were written after a bad one. They are not handed over.</summary>
    public bool IsDamaged { get; private set; }

    /// <summary>Whether the file ends with its last good block.</summary>
    public bool IsWhole => Length > 0 && Length == file.Length;

    /// <summary>Whether zeros follow the blocks, up to a length of a known form. A file that has lost its end then shows it.</summary>
    public bool IsPadded { get; init; }

    /// <summary>Whether a padded file has a length that it was never given.</summary>
    public bool IsCut => file.Length != PreambleEnd && file.Length % PaddingStep != PaddingRemainder;

    private int PreambleEnd => FrameBytes + preamble.Length;

    /// <summary>
    /// Makes what was read durable and cuts a torn tail. A process that was killed, or whose sync failed, leaves a last
    /// block that can be read but may never reach the disk, and only writing it again makes sure that it does.
    /// </summary>
    public void Settle()
    {
        if (lastBlockAt < 0)
        {
            Clear();
            return;
        }

        WriteAt(lastBlockAt, ReadAt(lastBlockAt) ?? throw new IOException($"A file in {disk.Place} changed while it was being read."));
        if (IsPadded)
        {
            ZeroTail();
            PadFor(Length);
        }
        else if (file.Length > Length)
        {
            file.Truncate(Length);
        }

        file.Sync();
        disk.SyncFolder();
        IsDamaged = false;
    }

    /// <summary>Appends a block durably. After a failure the next block takes the same place.</summary>
    public void Append(ReadOnlySpan<byte> payload)
    {
        PadFor(Length + FrameBytes + payload.Length);
        WriteAt(Length, payload);
        file.Sync();
        Length += FrameBytes + payload.Length;
    }

    /// <summary>Appends one block that is never in memory as a whole, and syncs it.</summary>
    public void Append(IEnumerable<ReadOnlyMemory<byte>> parts)
    {
        int length = 0;
        uint checksum = 0;
        foreach (ReadOnlyMemory<byte> part in parts)
        {
            file.Write(part.Span, Length + FrameBytes + length);
            length += part.Length;
            checksum = Crc32C.Append(checksum, part.Span);
        }

        WriteFrame(Length, length, checksum);
        file.Sync();
        Length += FrameBytes + length;
    }

    /// <summary>Appends a block to a file that counts only once it is whole and <see cref="Sync"/> has returned.</summary>
    public void AppendUnsynced(ReadOnlySpan<byte> payload)
    {
        WriteAt(Length, payload);
        Length += FrameBytes + payload.Length;
    }

    public void Sync() => file.Sync();

    /// <summary>Removes all blocks, durably.</summary>
    public void Clear()
    {
        if (Length == 0)
        {
            file.Truncate(0);
            WriteAt(0, preamble);
            file.Sync();
            PadFor(PreambleEnd);
            disk.SyncFolder();
        }
        else
        {
            file.Truncate(PreambleEnd);
            if (IsPadded)
            {
                file.Truncate(PaddingStep + PaddingRemainder);
            }

            file.Sync();
        }

        lastBlockAt = 0;
        Length = PreambleEnd;
        IsDamaged = false;
    }

    /// <summary>Makes a padded file at least this long. The length is durable first, so no torn write can change it.</summary>
    public void PadFor(long end)
    {
        if (IsPadded && (end > file.Length || IsCut || isPadUnsynced))
        {
            isPadUnsynced = true;
            long steps = (Math.Max(end, file.Length) / PaddingStep) + 1;
            file.Truncate((steps * PaddingStep) + PaddingRemainder);
            file.Sync();
            isPadUnsynced = false;
        }
    }

    public bool IsInPlace() => file.IsInPlace();

    public void Dispose() => file.Dispose();

    private void ZeroTail()
    {
        byte[] tail = new byte[file.Length - Length];
        int used = file.TryRead(tail, Length) ? tail.AsSpan().LastIndexOfAnyExcept((byte)0) + 1 : 0;
        if (used > 0)
        {
            file.Write(new byte[used], Length);
        }
    }

    private void WriteAt(long offset, ReadOnlySpan<byte> payload)
    {
        WriteFrame(offset, payload.Length, Crc32C.Compute(payload));
        file.Write(payload, offset + FrameBytes);
    }

    private void WriteFrame(long offset, int length, uint checksum)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(length, MaxBlockBytes);
        Span<byte> frame = stackalloc byte[FrameBytes];
        BinaryPrimitives.WriteInt32LittleEndian(frame, length);
        BinaryPrimitives.WriteUInt32LittleEndian(frame[4..], checksum);
        BinaryPrimitives.WriteUInt32LittleEndian(frame[8..], FrameCheck(offset, frame));
        file.Write(frame, offset);
    }

    private byte[]? ReadAt(long offset)
    {
        Span<byte> frame = stackalloc byte[FrameBytes];
        if (!file.TryRead(frame, offset) || !IsFrame(offset, frame))
        {
            return null;
        }

        byte[] payload = new byte[BinaryPrimitives.ReadInt32LittleEndian(frame)];
        bool whole = file.TryRead(payload, offset + FrameBytes) && Crc32C.Compute(payload) == BinaryPrimitives.ReadUInt32LittleEndian(frame[4..]);
        return whole ? payload : null;
    }

    private bool HasFrameAfter(long offset)
    {
        const int WindowBytes = 64 << 10;
        byte[] window = ArrayPool<byte>.Shared.Rent(WindowBytes + FrameBytes);
        bool found = false;
        for (long start = offset + 1, end = file.Length; !found && start + FrameBytes <= end; start += WindowBytes)
        {
            Span<byte> bytes = window.AsSpan(0, (int)Math.Min(WindowBytes + FrameBytes, end - start));
            bool read = file.TryRead(bytes, start);
            for (int i = 0; read && !found && i + FrameBytes <= bytes.Length; i++)
            {
                found = IsFrame(start + i, bytes[i..]);
            }
        }

        ArrayPool<byte>.Shared.Return(window);
        return found;
    }

    private static bool IsFrame(long offset, ReadOnlySpan<byte> frame) =>
        BinaryPrimitives.ReadInt32LittleEndian(frame) is > 0 and <= MaxBlockBytes
        && BinaryPrimitives.ReadUInt32LittleEndian(frame[8..]) == FrameCheck(offset, frame);

    private static uint FrameCheck(long offset, ReadOnlySpan<byte> frame)
    {
        Span<byte> covered = stackalloc byte[16];
        BinaryPrimitives.WriteInt64LittleEndian(covered, offset);
        frame[..8].CopyTo(covered[8..]);
        return Crc32C.Compute(covered);
    }
}
