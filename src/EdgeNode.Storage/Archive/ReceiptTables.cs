using EdgeNode.Chain;
using EdgeNode.Proofs;
using EdgeNode.Storage.Database;

namespace EdgeNode.Storage.Archive;

/// <summary>Receipts, kept apart by network. Each is in the volume of the last batch that it covers or in a later one.</summary>
internal sealed class ReceiptTables(VolumeSet volumes, LogTables logs)
{
    /// <summary>
    /// Stores the receipts that anchor more of a log than is anchored yet, and returns those. So the first receipt that covers
    /// a batch is also the earliest. One whose head is not of a log held here is passed over.
    /// </summary>
    public List<Receipt> Add(uint magic, IEnumerable<Receipt> receipts)
    {
        List<Receipt> added = [];
        foreach (Receipt receipt in receipts)
        {
            Head head = receipt.Head;
            if (logs.Find(head.Log) is not { } log || head.Size <= log.AnchoredOn(magic) || logs.FrontierAt(log, head.Size)?.Root != head.Root)
            {
                continue;
            }

            if (added.Count == 0 || added[^1].Anchor.TransactionId != receipt.Anchor.TransactionId)
            {
                AddAnchor(magic, receipt.Anchor);
            }

            volumes.Active.Put(Tables.Receipts, Tables.Key(Prefix(log, magic), head.Size), WireWriter.ToArray(writer =>
            {
                head.Write(writer);
                receipt.Path.Write(writer);
                writer.WriteHash256(receipt.Anchor.TransactionId);
            }));
            log.Anchored[magic] = head.Size;
            logs.Save(log);
            added.Add(receipt);
        }

        return added;
    }

    /// <summary>The earliest receipt that covers a position, if there is one yet. Where damage has taken that, the next one does too.</summary>
    public Receipt? Covering(LogEntry log, uint magic, long position)
    {
        if (position >= log.AnchoredOn(magic))
        {
            return null;
        }

        byte[] prefix = Prefix(log, magic);
        int from = log.Extents.FindLast(extent => extent.Start <= position)?.Volume ?? volumes.FirstVolume;
        foreach (VolumeInfo info in volumes.State.Volumes.Where(info => info.Number >= from))
        {
            Volume volume = volumes[info.Number];
            for (long size = position + 1; volume.Seek(Tables.Receipts, prefix, Tables.Key(prefix, size), 1) is [var row]; size = Tables.NumberOf(row.Key) + 1)
            {
                if (Tables.Decode(row.Value, (ref WireReader reader) => ReadReceipt(volume, ref reader)) is { } receipt)
                {
                    return receipt;
                }
            }
        }

        return null;
    }

    /// <summary>The last anchor stored for a network, of whichever log.</summary>
    public Anchor? Newest(uint magic) => volumes.Active.Get(Tables.State, NewestKey(magic)) is { } value ? ReadAnchor(value) : null;

    private static byte[] NewestKey(uint magic) => Tables.Key(Tables.Key("store/newest-receipt"), magic);

    private static byte[] Prefix(LogEntry log, uint magic) => Tables.Key(log.Id, magic);

    private static Anchor ReadAnchor(byte[] value) => Tables.Decode(value, (ref WireReader reader) => Anchor.Read(ref reader, new RepeatedScript()));

    private static Receipt? ReadReceipt(Volume volume, ref WireReader reader)
    {
        Head head = Head.Read(ref reader);
        AnchorPath path = AnchorPath.Read(ref reader);
        if (volume.Get(Tables.Anchors, reader.ReadHash256().AsSpan().ToArray()) is not { } row)
        {
            return null;
        }

        // Version 0.1.0 kept the script itself, which for any key is longer than a hash.
        Anchor anchor = ReadAnchor(row);
        byte[] stored = anchor.Header.Witness.Verification;
        byte[]? script = stored.Length == Hash160.Size ? volume.Get(Tables.Scripts, stored) : stored;
        return script is null ? null : new Receipt(head, path, WithScript(anchor, script));
    }

    private static Anchor WithScript(Anchor anchor, byte[] script) => anchor with
    {
        Header = Header.FromSignedPart(WireWriter.ToArray(anchor.Header.WriteSignedPart), new Witness(anchor.Header.Witness.Invocation, script)),
    };

    private static byte[] ToRow(Anchor anchor) => WireWriter.ToArray(writer => anchor.Write(writer, new RepeatedScript()));

    private void AddAnchor(uint magic, Anchor anchor)
    {
        byte[] scriptHash = anchor.Header.Signer.AsSpan().ToArray();
        if (volumes.Active.Get(Tables.Scripts, scriptHash) is null)
        {
            volumes.Active.Put(Tables.Scripts, scriptHash, anchor.Header.Witness.Verification);
        }

        volumes.Active.Put(Tables.Anchors, anchor.TransactionId.AsSpan().ToArray(), ToRow(WithScript(anchor, scriptHash)));
        volumes.Active.Put(Tables.State, NewestKey(magic), ToRow(anchor));
        StoreState state = volumes.State;
        state.NewestBlock = new BlockId(anchor.Header.Index, anchor.Header.Hash);
        if (state.Volumes[^1].FirstAnchorNanos == 0)
        {
            state.Volumes[^1] = state.Volumes[^1] with { FirstAnchorNanos = anchor.TimeNanos };
        }
    }
}
