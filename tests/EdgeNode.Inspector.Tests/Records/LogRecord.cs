namespace EdgeNode.Inspector.Tests;

/// <summary>All that the owner of a device can keep of one log: its batches in order, statements included, and its receipts.</summary>
internal sealed record LogRecord(LogId Id, List<Batch> Batches, List<Receipt> Receipts)
{
    /// <summary>The log to which a device appends, as it is now.</summary>
    public static LogRecord Of(SimulatedDevice device)
    {
        Storage.ReadingView store = device.Store.Reading;
        Storage.LogEntry log = store.OwnLog;
        var record = new LogRecord(log.Id, [.. Enumerable.Range(0, (int)log.Size).Select(position => store.ReadBatch(log.Id, position)!)], []);
        for (Receipt? receipt = store.ReceiptCovering(log.Id, 0); receipt is not null; receipt = store.ReceiptCovering(log.Id, receipt.Head.Size))
        {
            record.Receipts.Add(receipt);
        }

        return record;
    }

    /// <summary>The log as it was at a size.</summary>
    public LogRecord UpTo(long size) => new(Id, Batches[..(int)size], Receipts.FindAll(receipt => receipt.Head.Size <= size));
}
