using System.Text;
using System.Text.Json.Nodes;
using EdgeNode.Mqtt.Ingest;
using EdgeNode.Mqtt.Links;
using EdgeNode.Storage;

namespace EdgeNode.Pipeline.Bridge;

/// <summary>Runs the link to the broker, and reports on it and on the MQTT sources.</summary>
/// <param name="link">The link.</param>
/// <param name="sources">The sources, if there are any.</param>
/// <param name="store">Where the service notes its subscriptions. Null for a command.</param>
/// <param name="connects">False for a command that has no use for the broker.</param>
internal sealed class LinkPart(BrokerLink link, MqttSources? sources, Store? store, bool connects) : INodePart
{
    private const string FiltersName = "mqtt/filters";

    public Task Started => connects ? link.FirstAttempt : Task.CompletedTask;

    public Task RunAsync(CancellationToken cancel) => connects ? Loops.RunAsync([NoteFilters(), link.RunAsync], cancel) : Task.CompletedTask;

    public void Report(Status status)
    {
        LinkStatus state = link.Status;
        IngestStatus taken = sources?.Status ?? new IngestStatus(0, 0, 0, null);
        status.Facts["mqtt"] = new JsonObject
        {
            ["broker"] = state.Broker,
            ["embedded"] = state.Embedded,
            ["connected"] = state.Connected,
            ["messages"] = taken.Messages,
            ["unreadable"] = taken.Unreadable,
            ["retainedSkipped"] = taken.RetainedSkipped,
        };
        string counts = sources is null ? "" : $", {Words.Count(taken.Messages, "message")} taken, {taken.Unreadable} unreadable, {taken.RetainedSkipped} retained and skipped";
        status.Lines.Add(("MQTT", $"{state.Broker} ({(state.Embedded ? "embedded, " : "")}{(state.Connected ? "up" : "down")}){counts}"));
        status.Metrics.Add(new Metric("mqtt_connected", "1 while the broker is connected, or the embedded one listens.", state.Connected ? 1 : 0));
        status.Metrics.Add(new Metric("mqtt_messages_total", "Messages that MQTT sources took since the start.", taken.Messages));
        status.Metrics.Add(new Metric("mqtt_unreadable_total", "Those of them that were not recorded, in whole or in part.", taken.Unreadable));
        if (state.Problem is { } problem)
        {
            status.Problems.Add(new Problem(problem, state.Embedded ? "Then start the node again. Recording goes on meanwhile." : "Recording goes on, and the connection is tried again."));
        }

        if (taken.LastProblem is { } last)
        {
            status.Problems.Add(new Problem(last, "Mend the sender, or give the source an 'exclude', a 'path' or a 'format'."));
        }
    }

    /// <summary>The broker's session outlives the configuration, and would go on queueing for a source that has been removed.</summary>
    private Func<CancellationToken, Task> NoteFilters()
    {
        string[] now = [.. link.Subscriptions.Select(subscription => subscription.Filter.Text)];
        string[] before = now;
        Try(held => before = Encoding.UTF8.GetString(held.ReadState(FiltersName) ?? []).Split('\n', StringSplitOptions.RemoveEmptyEntries));
        link.StaleFilters = [.. before.Except(now)];
        return async cancel =>
        {
            await link.WhenConnectedAsync(cancel);
            if (!before.SequenceEqual(now))
            {
                Try(held => held.WriteState(new StateChange(FiltersName, Encoding.UTF8.GetBytes(string.Join('\n', now)))));
            }

            await Task.Delay(Timeout.Infinite, cancel);
        };
    }

    private void Try(Action<Store> use)
    {
        try
        {
            if (store is not null && !link.Status.Embedded)
            {
                use(store);
            }
        }
        catch (IOException)
        {
            // It only spares the broker some work, and is tried again at the next start.
        }
    }
}
