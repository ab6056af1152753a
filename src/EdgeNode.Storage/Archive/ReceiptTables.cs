using EdgeNode.Chain;
using EdgeNode.Proofs;

namespace EdgeNode.Storage.Archive;

/// <summary>Receipts, kept apart by network. Each is in the volume of the last batch that it covers or in a later one.</summary>
internal sealed class ReceiptTables(VolumeSet volumes, LogTables logs)
{
    private const string NewestKey = "store/newest-receipt";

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

    /// <summary>The earliest receipt that covers a position, if there is one yet.</summary>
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
            if (volumes[info.Number].Seek(Tables.Receipts, prefix, Tables.Key(prefix, position + 1), 1) is [var row])
            {
                return Tables.Decode(row.Value, (ref WireReader reader) => new Receipt(
                    Head.Read(ref reader),
                    AnchorPath.Read(ref reader),
                    ReadAnchor(volumes[info.Number].Get(Tables.Anchors, reader.ReadHash256().AsSpan().ToArray()) ?? [])));
            }
        }

        return null;
    }

    /// <summary>The last anchor stored for a network, of whichever log.</summary>
    public Anchor? Newest(uint magic) => volumes.Active.Get(Tables.State, Tables.Key(Tables.Key(NewestKey), magic)) is { } value ? ReadAnchor(value) : null;

    private static byte[] Prefix(LogEntry log, uint magic) => Tables.Key(log.Id, magic);

    private static Anchor ReadAnchor(byte[] value) => Tables.Decode(value, (ref WireReader reader) => Anchor.Read(ref reader, new RepeatedScript()));

    private void AddAnchor(uint magic, Anchor anchor)
    {
        byte[] value = WireWriter.ToArray(writer => anchor.Write(writer, new RepeatedScript()));
        volumes.Active.Put(Tables.Anchors, anchor.TransactionId.AsSpan().ToArray(), value);
        volumes.Active.Put(Tables.State, Tables.Key(Tables.Key(NewestKey), magic), value);
        StoreState state = volumes.State;
        state.NewestBlock = new BlockId(anchor.Header.Index, anchor.Header.Hash);
        if (state.Volumes[^1].FirstAnchorNanos == 0)
        {
            state.Volumes[^1] = state.Volumes[^1] with { FirstAnchorNanos = anchor.TimeNanos };
        }
    }
}
