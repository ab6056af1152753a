using System.Globalization;
using EdgeNode.Chain;
using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Pipeline.Proving;
using EdgeNode.Proofs;
using EdgeNode.Storage;
using EdgeNode.Web.Rpc;

namespace EdgeNode.Web.Queries;

/// <summary>The batches that may hold a stream's readings in a range, as they were at one moment and in the order of recording.</summary>
internal sealed class Selection
{
    private readonly Dictionary<LogId, long> anchored;

    /// <exception cref="NotAvailableException">There is no such stream.</exception>
    public Selection(ReadingView store, Arguments given)
    {
        Hash160 device = DeviceOf(store, given);
        string stream = given.RequiredText("stream");
        Store = store;
        (FromNanos, ToNanos) = RangeOf(given);
        (Sealed, Open) = store.Find(device, stream, FromNanos, ToNanos);
        if (Sealed.Count + Open.Count == 0)
        {
            store.RequireStream(device, stream);
        }

        Sealed.RemoveAll(batch => !batch.Span.Overlaps(FromNanos, ToNanos));
        anchored = store.Logs(device).ToDictionary(log => log.Id, log => log.AnchoredOn(store.Magic));
    }

    public ReadingView Store { get; }

    public long FromNanos { get; }

    public long ToNanos { get; }

    public List<BatchEntry> Sealed { get; }

    public List<OpenRows> Open { get; }

    public static Hash160 DeviceOf(ReadingView store, Arguments given) => given.Address("device") ?? store.Device;

    public static (long FromNanos, long ToNanos) RangeOf(Arguments given) =>
        (given.TimeNanos("from") ?? long.MinValue, given.TimeNanos("to") ?? long.MaxValue) is var (from, to) && from <= to
            ? (from, to)
            : throw new UsageException("'from' is later than 'to'.");

    /// <summary>Names a batch in a cursor.</summary>
    public static string PlaceOf(BatchEntry batch) => string.Create(CultureInfo.InvariantCulture, $"{batch.Log}-{batch.Position}");

    public static UsageException BadCursor() => new("'cursor' is not from this query, or retention has removed the readings at it.");

    /// <summary>Where in <see cref="Sealed"/> the batch is that a cursor names.</summary>
    public int IndexOf(string place) => place.Split('-') is [var log, var position] && long.TryParse(position, CultureInfo.InvariantCulture, out long at)
        && Sealed.FindIndex(batch => batch.Position == at && batch.Log.ToString() == log) is >= 0 and int index ? index : throw BadCursor();

    public bool Covers(long timeNanos) => timeNanos >= FromNanos && timeNanos <= ToNanos;

    public bool IsAnchored(BatchEntry batch) => batch.Position < anchored[batch.Log];

    /// <summary>The rows of some of the sealed batches, and then the open ones.</summary>
    public IEnumerable<BatchRows> Read(IEnumerable<BatchEntry> batches) => Store.ReadBatches(batches)
        .Select(read => new BatchRows(read.Entry, read.Batch.Origin, IsAnchored(read.Entry), read.Batch.ReadRows()))
        .Concat(Open.Select(rows => new BatchRows(null, rows.Origin, IsAnchored: false, rows.ReadRows())));
}

/// <summary>The rows of one batch, which has no <paramref name="Entry"/> while it is open.</summary>
internal sealed record BatchRows(BatchEntry? Entry, TimeOrigin Origin, bool IsAnchored, TelemetryReader Reader);
