using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using EdgeNode.Codec;
using EdgeNode.Core;

namespace EdgeNode.Pipeline.Alarms;

/// <summary>What an alarm is about. At most one alarm is open for each.</summary>
/// <param name="Stream">The stream, or empty for the node itself.</param>
/// <param name="Rule">A rule as it was declared, or a word such as <c>max_gap</c> or <c>disk</c>.</param>
internal sealed record AlarmSubject(string Stream, string Rule);

/// <summary>An alarm's entry into a state. The value is a number with all its digits, if one led to it.</summary>
internal sealed record AlarmChange(string State, long TimeNanos, string Text, string? Value);

/// <summary>One alarm, as the store keeps it.</summary>
/// <param name="Id">Random, so that it is not used again after a restore.</param>
/// <param name="Subject">What it is about.</param>
/// <param name="FromNanos">When the trouble began.</param>
/// <param name="Changes">Its raising, and then perhaps its acknowledgement and its clearing.</param>
/// <param name="Delivered">For each receiver's key, how many of the changes it has taken.</param>
/// <param name="ToNanos">When the trouble ended.</param>
/// <param name="Note">What was said in acknowledging it.</param>
internal sealed record Alarm(string Id, AlarmSubject Subject, long FromNanos, AlarmChange[] Changes, Dictionary<string, int> Delivered, long? ToNanos = null, string? Note = null)
{
    public const string Raised = "raised";
    public const string Acknowledged = "acknowledged";
    public const string Cleared = "cleared";

    [JsonIgnore]
    public string State => Changes[^1].State;

    [JsonIgnore]
    public bool IsOpen => State != Cleared;

    /// <summary>The alarm as it was after its first <paramref name="count"/> changes, or as it is.</summary>
    public AlarmFacts Describe(string device, int? count = null)
    {
        AlarmChange change = Changes[(count ?? Changes.Length) - 1];
        return new AlarmFacts(
            Id,
            Subject.Stream,
            Subject.Rule,
            change.State,
            change.Value is null ? null : JsonNode.Parse(change.Value),
            UnixNanos.Format(change.TimeNanos),
            change.Text,
            Cause: Changes[0].Text,
            From: UnixNanos.Format(FromNanos),
            To: change.State == Cleared && ToNanos is { } to ? UnixNanos.Format(to) : null,
            Note: change.State == Raised ? null : Note,
            device);
    }
}
