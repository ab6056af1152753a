using EdgeNode.Chain;
using EdgeNode.Core;
using EdgeNode.Mqtt;
using EdgeNode.Proofs;
using EdgeNode.Storage;
using Microsoft.Extensions.Logging;

namespace EdgeNode.Pipeline.Publishing;

/// <summary>Publishes every sealed batch, in order. The store is the queue, so an outage of any length costs one position.</summary>
/// <param name="store">The device's store.</param>
/// <param name="state">Where its position is kept.</param>
/// <param name="messages">Cuts its logs into messages.</param>
/// <param name="link">The way to the broker.</param>
/// <param name="address">Wraps a payload in a message, for whichever gateway the device has at that moment.</param>
/// <param name="time">The clock.</param>
/// <param name="log">Where trouble goes.</param>
internal sealed class Outbox(ReadingView store, StateView state, BatchMessages messages, BrokerLink link, Func<byte[], Message> address, TimeProvider time, ILogger log) : INodePart
{
    /// <summary>Saving the position after each message would double the writes to the card. A crash repeats this much.</summary>
    public static readonly TimeSpan SaveInterval = TimeSpan.FromMinutes(10);

    public static readonly TimeSpan RetryPause = TimeSpan.FromSeconds(30);

    private const string StateName = "mqtt/outbox";

    private readonly Wakeup wake = new();
    private volatile LogPosition? sent;
    private LogPosition? saved;
    private int sharedBytes = BatchMessages.SharedBytes;
    private long savedAt = time.GetTimestamp();
    private volatile string? problem;

    public void Report(Status status)
    {
        try
        {
            long backlog = Unsent().Sum(rest => store.BatchesFrom(rest.Log, Math.Max(rest.From, rest.Log.FirstHeld)));
            status.Facts.Outbox = new OutboxFacts(backlog);
            status.AddLine("Outbox", backlog == 0 ? "empty" : $"{Words.Batches(backlog)} to publish");
            status.Metrics.Add(new Metric("mqtt_outbox_batches", "Sealed batches that the broker has not yet taken.", backlog));
        }
        catch (IOException)
        {
            // The store's own report gives the cause.
        }

        if (problem is { } what && link.Status.Connected)
        {
            status.Problems.Add(new Problem(what, "They are kept, and go out in order once that is mended."));
        }
    }

    public async Task RunAsync(CancellationToken cancel)
    {
        store.Sealed += wake.Set;
        link.Connected += wake.Set;
        try
        {
            while (true)
            {
                await link.WhenConnectedAsync(cancel);
                bool drained = await TryDrainAsync(cancel);
                await wake.WaitAsync(drained ? Timeout.InfiniteTimeSpan : RetryPause, time, cancel);
            }
        }
        finally
        {
            store.Sealed -= wake.Set;
            link.Connected -= wake.Set;
            Save();
        }
    }

    private async Task<bool> TryDrainAsync(CancellationToken cancel)
    {
        try
        {
            if (sent is null)
            {
                saved = Load();
                sent = saved;
            }

            foreach ((LogEntry entry, long from) in Unsent())
            {
                for (long position = from; await PublishFromAsync(entry.Id, position, cancel) is { } next; position = next.Head.Size)
                {
                    sent = new LogPosition(entry.Id, next.Head.Size);
                    if (time.GetElapsedTime(savedAt) >= SaveInterval)
                    {
                        Save();
                    }
                }
            }

            problem = null;
            return true;
        }
        catch (IOException error)
        {
            string cause = $"Sealed batches are waiting to be published: {error.Message.TrimEnd('.')}.";
            if (cause != problem)
            {
                log.LogWarning("{Problem}", cause);
            }

            problem = cause;
            return false;
        }
    }

    /// <summary>Publishes the message that begins at a position, with fewer batches if the broker takes no more. Null at the log's end.</summary>
    private async Task<BatchMessage?> PublishFromAsync(LogId id, long position, CancellationToken cancel)
    {
        while (messages.From(id, position, sharedBytes) is { } next)
        {
            try
            {
                await link.PublishAsync(address(next.ToBytes()), cancel);
                return next;
            }
            catch (MessageTooLargeException) when (next.Batches.Count > 1)
            {
                sharedBytes = next.Batches.Sum(batch => batch.Bytes.Length) / 2;
            }
        }

        return null;
    }

    private List<(LogEntry Log, long From)> Unsent()
    {
        LogPosition? next = sent ?? Load();
        List<LogEntry> logs = store.Logs(store.Device);
        return [.. logs.Skip(logs.FindIndex(entry => entry.Id == next?.Log)).Select(entry => (entry, entry.Id == next?.Log ? Math.Min(next.Position, entry.Size) : 0))];
    }

    private LogPosition? Load() => state.Read(StateName) is { } bytes ? WireReader.Whole(bytes, LogPosition.Read, "outbox position") : null;

    private void Save()
    {
        if (sent is not { } next || next == saved)
        {
            return;
        }

        try
        {
            state.Write(new StateChange(StateName, WireWriter.ToArray(next.Write)));
            (saved, savedAt) = (next, time.GetTimestamp());
        }
        catch (IOException)
        {
            // A full disk is when publishing matters most. At worst, some batches go out twice.
        }
    }

    private sealed record LogPosition(LogId Log, long Position)
    {
        private static readonly FormatTag Tag = new("ENOB", "outbox position");

        public static LogPosition Read(ref WireReader reader)
        {
            Tag.Read(ref reader);
            return new LogPosition(LogId.Read(ref reader), (long)reader.ReadVarInt(Frontier.MaxSize));
        }

        public void Write(WireWriter writer)
        {
            Tag.Write(writer);
            Log.Write(writer);
            writer.WriteVarInt((ulong)Position);
        }
    }
}
