using System.Buffers;
using EdgeNode.Chain;
using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Proofs;
using EdgeNode.Storage.Archive;
using EdgeNode.Storage.Database;
using EdgeNode.Storage.Disk;

namespace EdgeNode.Storage.Recording;

/// <summary>
/// The open batches of all streams, in one file, so that one sync serves them all. A block is the epoch and then, for each
/// batch that grew: its index, its stream and origin if it is new, and its new bytes. Sealing ends the epoch.
/// </summary>
internal sealed class Journal : IDisposable
{
    public const string FileName = "journal";

    // What an open batch costs in memory beyond its rows. Counting it bounds the number of batches too.
    private const int BytesPerBatch = 2048;

    private readonly BlockFile file;
    private readonly List<OpenBatch> batches = [];
    private readonly Dictionary<string, OpenBatch> current = new(StringComparer.Ordinal);
    private readonly ArrayBufferWriter<byte> block = new();
    private int syncedBatches;
    private bool mustClear;

    public Journal(IDisk disk) => file = new BlockFile(disk, FileName, "ENJL"u8, Recover) { IsPadded = true };

    /// <summary>The epoch of the rows, or 0 before <see cref="Begin"/> when none were found.</summary>
    public long Epoch { get; private set; }

    public bool IsDamaged => file.IsDamaged;

    /// <summary>Whether the file was removed or cut short since it was last written. The journal of 0.1.0 cannot tell.</summary>
    public bool IsCut => file.IsCut;

    public IReadOnlyList<OpenBatch> Batches => batches;

    public long Bytes { get; private set; }

    public long UnsyncedBytes { get; private set; }

    public void Settle() => file.Settle();

    /// <summary>Gives a new journal, or one of 0.1.0, the length by which a later cut is known.</summary>
    public void Pad()
    {
        if (file.Length == 0 && !file.IsDamaged)
        {
            file.Clear();
        }

        file.PadFor(file.Length);
    }

    public bool IsInPlace() => file.IsInPlace();

    public void Add(Reading reading)
    {
        if (!current.TryGetValue(reading.Stream, out OpenBatch? batch) || !batch.Takes(reading))
        {
            batch = new OpenBatch(reading.Stream, reading.Origin);
            current[reading.Stream] = batch;
            batches.Add(batch);
            Bytes += BytesPerBatch;
        }

        int before = batch.Length;
        batch.Add(reading);
        Bytes += batch.Length - before;
        UnsyncedBytes += batch.Length - before;
    }

    public bool Break(string stream) => current.Remove(stream);

    /// <summary>Makes all rows durable. After a failure they are still here, and the next call writes them again.</summary>
    public void Sync()
    {
        if (UnsyncedBytes == 0)
        {
            return;
        }

        ClearSealed();
        block.ResetWrittenCount();
        var writer = new WireWriter(block);
        writer.WriteLong(Epoch);
        for (int i = 0; i < batches.Count; i++)
        {
            if (!batches[i].Unsynced.IsEmpty)
            {
                writer.WriteCount(i);
                if (i >= syncedBatches)
                {
                    writer.WriteString(batches[i].Stream);
                    writer.WriteByte((byte)batches[i].Origin);
                }

                writer.WriteVarBytes(batches[i].Unsynced);
            }
        }

        file.Append(block.WrittenSpan);
        batches.ForEach(batch => batch.MarkSynced());
        syncedBatches = batches.Count;
        UnsyncedBytes = 0;
    }

    /// <summary>Drops the rows, which are sealed, and begins another epoch. The file is emptied before it is next written.</summary>
    public void Begin(long epoch)
    {
        mustClear |= batches.Count > 0;
        batches.Clear();
        current.Clear();
        Epoch = epoch;
        syncedBatches = 0;
        Bytes = 0;
        UnsyncedBytes = 0;
    }

    /// <summary>Empties the file of rows that are sealed.</summary>
    public void ClearSealed()
    {
        if (mustClear)
        {
            file.Clear();
            mustClear = false;
        }
    }

    public void Dispose() => file.Dispose();

    private void Recover(byte[] found)
    {
        var reader = new WireReader(found);
        Epoch = reader.ReadLong();
        while (!reader.AtEnd)
        {
            int index = (int)reader.ReadVarInt((ulong)batches.Count);
            if (index == batches.Count)
            {
                batches.Add(new OpenBatch(reader.ReadString(StreamName.MaxBytes), (TimeOrigin)reader.ReadByte()));
            }

            batches[index].Recover(reader.ReadVarBytes(BlockFile.MaxBlockBytes));
        }

        syncedBatches = batches.Count;
        Bytes += found.Length;
    }
}
