using System.Buffers;
using System.Net.WebSockets;
using EdgeNode.Chain;
using EdgeNode.Core;
using EdgeNode.Pipeline.Anchoring;
using EdgeNode.Proofs;
using EdgeNode.Storage;
using EdgeNode.Web.Rpc;

namespace EdgeNode.Web.Events;

/// <summary>One WebSocket: it answers calls one after the other, and between them sends the events that were subscribed to.</summary>
internal sealed class RpcSocket(ReadingView store, ChainLink? chain, Feed feed, Subscriber subscriber, WebSocket socket) : IDisposable
{
    /// <summary>Held from a call to its reply too, so that no event comes before the id of its subscription.</summary>
    private readonly SemaphoreSlim sending = new(1);

    /// <summary>The log as far as its batches have been announced.</summary>
    private LogEntry? announced;

    public Task RunAsync(Dispatcher shared, CancellationToken cancel)
    {
        Dispatcher dispatcher = shared.With(new Method("subscribe", ["event", "filter"], Subscribe), new Method("unsubscribe", ["id"], Unsubscribe));
        return Loops.RunAsync([stop => AnswerAsync(dispatcher, stop), SendEventsAsync], cancel);
    }

    public void Dispose() => sending.Dispose();

    private byte[] Subscribe(Arguments given)
    {
        var subscription = Subscription.Read(given);
        if (subscription.Event == Subscription.Headers)
        {
            // If there is no network, or its client cannot be opened, this call fails and the feed does not.
            _ = NeoMethods.Require(chain).Client;
        }
        else if (subscription.Event == Subscription.Batches && !subscriber.Follows(Subscription.Batches))
        {
            announced = store.OwnLog;
        }

        string id = subscriber.Add(subscription);
        feed.NoteSubscription();
        return Json.Of(id);
    }

    private byte[] Unsubscribe(Arguments given) =>
        subscriber.Remove(given.RequiredText("id")) ? Json.Of(true) : throw new UsageException("This socket has no subscription with that id.");

    private async Task AnswerAsync(Dispatcher dispatcher, CancellationToken cancel)
    {
        while (true)
        {
            var message = new ArrayBufferWriter<byte>();
            ValueWebSocketReceiveResult piece;
            do
            {
                piece = await socket.ReceiveAsync(message.GetMemory(), cancel);
                message.Advance(piece.Count);
            }
            while (!piece.EndOfMessage && message.WrittenCount <= WebServer.MaxRequestBytes);

            using Turn turn = await TakeTurnAsync(cancel);
            if (piece.MessageType == WebSocketMessageType.Close || message.WrittenCount > WebServer.MaxRequestBytes)
            {
                WebSocketCloseStatus why = piece.MessageType == WebSocketMessageType.Close ? WebSocketCloseStatus.NormalClosure : WebSocketCloseStatus.MessageTooBig;
                await socket.CloseAsync(why, null, cancel).WaitAsync(WebServer.HandshakeTimeout, cancel);
                return;
            }

            if (await dispatcher.AnswerAsync(message.WrittenMemory, cancel) is { IsEmpty: false } reply)
            {
                await SendAsync(reply, cancel);
            }
        }
    }

    private async Task SendEventsAsync(CancellationToken cancel)
    {
        while (true)
        {
            object item = await subscriber.TakeAsync(cancel);
            using Turn turn = await TakeTurnAsync(cancel);
            foreach (byte[] notification in NotificationsFor(item))
            {
                await SendAsync(notification, cancel);
            }
        }
    }

    private IEnumerable<byte[]> NotificationsFor(object item)
    {
        if (item is Missed)
        {
            feed.NoteMissed();
            return [Notifications.Missed];
        }

        return !subscriber.Wants(item) ? [] : item switch
        {
            Reading reading => [Notifications.Of(reading)],
            Receipt receipt => [Notifications.Of(receipt)],
            AlarmFacts alarm => [Notifications.Of(alarm)],
            Header header => [Notifications.Of(header)],
            _ => NewBatches((LogEntry)item),
        };
    }

    private IEnumerable<byte[]> NewBatches(LogEntry log)
    {
        for (long position = announced?.Id == log.Id ? announced.Size : 0; position < log.Size; position++)
        {
            if (store.ReadBatch(log.Id, position) is { IsStatement: false } batch && subscriber.Wants(batch))
            {
                yield return Notifications.Of(log, position, batch);
            }
        }

        announced = announced?.Id == log.Id && announced.Size > log.Size ? announced : log;
    }

    private ValueTask SendAsync(ReadOnlyMemory<byte> message, CancellationToken cancel) => socket.SendAsync(message, WebSocketMessageType.Text, endOfMessage: true, cancel);

    private async Task<Turn> TakeTurnAsync(CancellationToken cancel)
    {
        await sending.WaitAsync(cancel);
        return new Turn(sending);
    }

    private readonly struct Turn(SemaphoreSlim held) : IDisposable
    {
        public void Dispose() => held.Release();
    }
}
