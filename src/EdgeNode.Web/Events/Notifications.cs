using EdgeNode.Chain;
using EdgeNode.Chain.Inspection;
using EdgeNode.Core;
using EdgeNode.Pipeline;
using EdgeNode.Proofs;
using EdgeNode.Storage;

namespace EdgeNode.Web.Events;

/// <summary>Events as JSON-RPC notifications, in the form that NeoGo gives them.</summary>
internal static class Notifications
{
    public static byte[] Missed { get; } = Of("event_missed", payload: null);

    public static byte[] Of(Reading reading) => Of(Subscription.Readings, JsonBytes.WriteObject(json =>
    {
        json.WriteString("stream", reading.Stream);
        json.WriteReading(reading.TimeNanos, reading.Origin, reading.Fields);
        json.WriteUnits(reading.Fields.Select(field => field.Channel));
    }));

    public static byte[] Of(LogEntry log, long position, Batch batch) => Of(Subscription.Batches, JsonBytes.WriteObject(json =>
    {
        RowSpan span = batch.Measure();
        json.WriteString("stream", batch.Stream);
        json.WriteNumber("number", batch.Number);
        json.WriteString("log", log.Id.ToString());
        json.WriteNumber("position", position);
        json.WriteNumber("readings", span.Rows);
        json.WriteTime("from", span.EarliestNanos);
        json.WriteTime("to", span.LatestNanos);
    }));

    public static byte[] Of(Receipt receipt) => Of(Subscription.Anchors, Json.Serialize(Json.Describe(receipt)));

    public static byte[] Of(AlarmFacts alarm) => Of(Subscription.Alarms, Json.Serialize(alarm));

    public static byte[] Of(Header header) => Of(Subscription.Headers, Json.Of(NodeJsonWriter.Of(header)));

    private static byte[] Of(string name, byte[]? payload) => JsonBytes.WriteObject(json =>
    {
        json.WriteString("jsonrpc", "2.0");
        json.WriteString("method", name);
        json.WriteRaw("params", [(byte)'[', .. payload ?? [], (byte)']']);
    });
}
