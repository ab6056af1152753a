using EdgeNode.Proofs;
using EdgeNode.Storage.Archive;
using EdgeNode.Storage.Database;

namespace EdgeNode.Storage.Upkeep;

/// <summary>A batch that was found on the pages of a damaged volume.</summary>
internal sealed record FoundBatch(LogId Log, long Position, Batch Batch)
{
    /// <summary>Those of 0.1.0, and then those in runs that hash rightly. So each log's come in its order.</summary>
    public static IEnumerable<FoundBatch> All(PageScan scan) =>
        scan.Rows(Tables.Batches).Select(InVersion1Row).Concat(scan.Rows(Tables.Runs).SelectMany(InRun));

    /// <summary>The batch in a row of <see cref="Tables.Batches"/>, as 0.1.0 wrote it.</summary>
    public static FoundBatch InVersion1Row(Row row) => new(Tables.LogOf(row.Key), Tables.NumberOf(row.Key), Batch.Parse(row.Value));

    /// <summary>The batches of a run, or none when it does not hash rightly.</summary>
    public static List<FoundBatch> InRun(Row row)
    {
        try
        {
            var run = BatchRun.Parse(Tables.LogOf(row.Key), row.Value);
            return [.. Enumerable.Range(0, (int)(run.End - run.Start)).Select(i => new FoundBatch(run.Log, run.Start + i, run.BatchAt(run.Start + i)))];
        }
        catch (DamageException)
        {
            return [];
        }
    }
}
