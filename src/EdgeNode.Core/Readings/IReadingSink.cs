namespace EdgeNode.Core;

/// <summary>Where sources put their readings: in the node, the recorder.</summary>
internal interface IReadingSink
{
    /// <summary>
    /// Queues readings, in order, and waits while the queue is full: that is how a slow or full disk pushes back.
    /// </summary>
    /// <param name="readings">The readings. With none, <paramref name="durable"/> still keeps its place in the order.</param>
    /// <param name="durable">
    /// Asks for a prompt sync, and is called after it, in the order of queueing, on the recorder's thread: it must not
    /// block. Its argument is null, or the cause for which the readings were refused for good (a limit). Without it the
    /// readings are synced within the sync interval.
    /// </param>
    /// <param name="cancel">Ends the wait.</param>
    ValueTask RecordAsync(IReadOnlyList<Reading> readings, Action<string?>? durable, CancellationToken cancel);
}
