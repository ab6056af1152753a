using System.Text.Json.Nodes;

namespace EdgeNode.Core;

/// <summary>An alarm, as commands, RPC, webhooks and MQTT give it. The value, time and text are those of its last change of state.</summary>
internal sealed record AlarmFacts(
    string Id,
    string Stream,
    string Rule,
    string State,
    JsonNode? Value,
    string Time,
    string Text,
    string Cause,
    string From,
    string? To,
    string? Note,
    string Device);

internal sealed record AlarmList(List<AlarmFacts> Alarms);

internal sealed record NoteFacts(string Stream, string Time, string Text);

internal sealed record NoteList(List<NoteFacts> Notes);

/// <summary>A stream that has limits. Its state is <c>ok</c>, <c>outside</c>, <c>unknown</c> or <c>alarm</c>.</summary>
internal sealed record WatchedStreamFacts(string Stream, string? Title, string State, List<WatchedChannelFacts> Channels);

/// <summary>A channel that a rule names, with its latest value and the least and greatest of the local day. Numbers keep all their digits.</summary>
internal sealed record WatchedChannelFacts(string Name, string Unit, string Rule, bool OnEachValue, string? Lowest, string? Highest, string? Value, string? Time, string? Least, string? Greatest);
