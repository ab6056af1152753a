using EdgeNode.Chain;
using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Storage;

namespace EdgeNode.Pipeline.Proving;

/// <summary>Reads a stream back from the store.</summary>
internal static class StreamRows
{
    private const int MaxNamesShown = 10;

    /// <exception cref="NotAvailableException">There is no such stream. The message says which there are.</exception>
    public static StreamSummary RequireStream(this ReadingView store, Hash160 device, string name)
    {
        List<StreamSummary> streams = store.Streams(device);
        string[] names = [.. streams.Select(stream => stream.Name)];
        return streams.Find(stream => stream.Name == name) ?? throw new NotAvailableException(names.Length == 0
            ? $"There is no stream '{name}': nothing of device {device.ToAddress()} is recorded here."
            : $"There is no stream '{name}'.{Spelling.Suggest(name, names)} The streams are: {string.Join(", ", names.Take(MaxNamesShown))}{(names.Length > MaxNamesShown ? ", …" : ".")}");
    }

    /// <summary>
    /// A reader for each batch that may have rows in a range, sealed and then open, in the order of recording. The set is fixed
    /// by this call, and can be walked more than once. Rows outside the range are the caller's to pass over. With
    /// <paramref name="lost"/>, a damaged batch is told of and passed over.
    /// </summary>
    public static IEnumerable<TelemetryReader> ReadStream(this ReadingView store, Hash160 device, string name, long fromNanos, long toNanos, Action<BatchEntry>? lost = null)
    {
        var found = store.Find(device, name, fromNanos, toNanos);
        return store.ReadBatches(found.Sealed.Where(batch => batch.Span.Overlaps(fromNanos, toNanos)), lost).Select(read => read.Batch.ReadRows())
            .Concat(found.Open.Select(rows => rows.ReadRows()));
    }
}
