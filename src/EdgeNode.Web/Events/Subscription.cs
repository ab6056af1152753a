using EdgeNode.Chain;
using EdgeNode.Core;
using EdgeNode.Proofs;
using EdgeNode.Storage;
using EdgeNode.Web.Rpc;

namespace EdgeNode.Web.Events;

/// <summary>One kind of event, and the conditions that all of those sent must meet.</summary>
internal sealed record Subscription(string Event, string? Stream, Hash160? Device, long? Primary, long? Since, long? Till)
{
    public const string Readings = "reading_added";
    public const string Batches = "batch_sealed";
    public const string Anchors = "anchor_confirmed";
    public const string Alarms = "alarm_changed";
    public const string Headers = "header_of_added_block";

    public static Subscription Read(Arguments given)
    {
        string name = given.RequiredText("event");
        Arguments filter = given.Members("filter", name switch
        {
            Readings or Batches or Alarms => ["stream"],
            Anchors => ["device"],
            Headers => ["primary", "since", "till"],
            _ => throw new UsageException($"'event' must be one of: {Readings}, {Batches}, {Anchors}, {Alarms}, {Headers}."),
        });
        return new Subscription(
            name, filter.Text("stream"), filter.Address("device"), filter.Whole("primary", 0, byte.MaxValue), filter.Whole("since", 0, uint.MaxValue), filter.Whole("till", 0, uint.MaxValue));
    }

    public bool Matches(object item) => item switch
    {
        Reading reading => Event == Readings && (Stream is null || Stream == reading.Stream),
        AlarmFacts alarm => Event == Alarms && (Stream is null || Stream == alarm.Stream),
        LogEntry => Event == Batches,
        Batch batch => Event == Batches && (Stream is null || Stream == batch.Stream),
        Receipt receipt => Event == Anchors && (Device is null || Device == receipt.Head.Log.Device),
        Header header => Event == Headers && (Primary ?? header.Primary) == header.Primary && header.Index >= (Since ?? 0) && header.Index <= (Till ?? uint.MaxValue),
        Missed missed => Event == missed.Event,
        _ => false,
    };
}

/// <summary>Stands where events were lost: those of one kind, or with null of any.</summary>
internal sealed record Missed(string? Event);
