using System.Text;
using EdgeNode.Core;
using EdgeNode.Mqtt;
using EdgeNode.Mqtt.Ingest;
using EdgeNode.Storage;

namespace EdgeNode.Pipeline.Publishing;

/// <summary>Runs the link to the broker, and reports on it and on the MQTT sources.</summary>
/// <param name="link">The link.</param>
/// <param name="sources">The sources, if there are any.</param>
/// <param name="state">Where the service notes its subscriptions. Null for a command.</param>
/// <param name="connects">False for a command that has no use for the broker.</param>
internal sealed class BrokerPart(BrokerLink link, MqttSources? sources, StateView? state, bool connects) : INodePart
{
    private const string FiltersName = "mqtt/filters";
    private const string WithoutRetainedName = "mqtt/filters-without-retained";

    public Task Started => connects ? link.FirstAttempt : Task.CompletedTask;

    public Task RunAsync(CancellationToken cancel) => connects ? Loops.RunAsync([NoteFilters(), link.RunAsync], cancel) : Task.CompletedTask;

    public void Report(Status status)
    {
        LinkStatus linked = link.Status;
        IngestStatus taken = sources?.Status ?? new IngestStatus(0, 0, 0, null);
        status.Facts.Mqtt = new MqttFacts(linked.Broker, linked.Embedded, linked.Connected, taken.Messages, taken.Unreadable, taken.RetainedSkipped, taken.Empty, taken.PassedOver, taken.Unmatched, link.Undelivered);
        string counts = sources is null ? "" : $", {Words.Count(taken.Messages, "message")} taken, {taken.Unreadable} unreadable, {taken.RetainedSkipped} retained and skipped";
        foreach ((long count, string name, string cause) in (ReadOnlySpan<(long, string, string)>)
        [
            (taken.Empty, "empty", "without a reading"),
            (taken.PassedOver, "passed_over", "passed over by a preset"),
            (taken.Unmatched, "unmatched", "on topics that no source takes"),
            (link.Undelivered, "undelivered", "dropped for a subscriber whose queue was full"),
        ])
        {
            counts += count > 0 ? $", {count} {cause}" : "";
            status.Metrics.Add(new Metric($"mqtt_{name}_total", $"Messages {cause}, since the start.", count));
        }

        status.AddLine("MQTT", $"{linked.Broker} ({(linked.Embedded ? "embedded, " : "")}{(linked.Connected ? "up" : "down")}){counts}");
        status.Metrics.Add(new Metric("mqtt_connected", "1 while the broker is connected, or the embedded one listens.", linked.Connected ? 1 : 0));
        status.Metrics.Add(new Metric("mqtt_messages_total", "Messages that MQTT sources took since the start.", taken.Messages));
        status.Metrics.Add(new Metric("mqtt_unreadable_total", "Those of them that were not recorded, in whole or in part.", taken.Unreadable));
        if (linked.Problem is { } problem)
        {
            status.Problems.Add(new Problem(problem, linked.Embedded ? "Then start the node again. Recording goes on meanwhile." : "Recording goes on, and the connection is tried again."));
        }

        status.Problems.AddRange(link.Shortfalls);
        if (taken.IdleSource is { } idle)
        {
            status.Problems.Add(new Problem(idle, "If those are readings, give the source preset = \"none\"."));
        }

        if (taken.LastProblem is { } last)
        {
            status.Problems.Add(new Problem(last, "Mend the sender, or give the source an 'exclude', a 'path' or a 'format'."));
        }
    }

    /// <summary>The broker's session outlives the configuration: it goes on queueing for a source that has been removed, and has had its retained messages.</summary>
    private Func<CancellationToken, Task> NoteFilters()
    {
        string[] now = [.. link.Subscriptions.Select(subscription => subscription.Filter.Text)];
        string[] withoutRetained = [.. link.Subscriptions.Where(subscription => subscription.Retained == RetainedMessages.Never).Select(subscription => subscription.Filter.Text)];
        (string[] before, string[] beforeWithoutRetained) = (ReadFilters(FiltersName), ReadFilters(WithoutRetainedName));
        link.StaleFilters = [.. before.Except(now)];
        link.FiltersOwedRetained = [.. beforeWithoutRetained.Except(withoutRetained)];
        link.HadSession |= before.Length > 0;
        return async cancel =>
        {
            await link.WhenConnectedAsync(cancel);
            if (!before.SequenceEqual(now) || !beforeWithoutRetained.SequenceEqual(withoutRetained))
            {
                Try(held => held.Write(Filters(FiltersName, now), Filters(WithoutRetainedName, withoutRetained)));
            }

            await Task.Delay(Timeout.Infinite, cancel);
        };
    }

    private static StateChange Filters(string name, string[] filters) => new(name, Encoding.UTF8.GetBytes(string.Join('\n', filters)));

    private string[] ReadFilters(string name)
    {
        string[] filters = [];
        Try(held => filters = Encoding.UTF8.GetString(held.Read(name) ?? []).Split('\n', StringSplitOptions.RemoveEmptyEntries));
        return filters;
    }

    private void Try(Action<StateView> use)
    {
        try
        {
            if (state is not null && !link.Status.Embedded)
            {
                use(state);
            }
        }
        catch (IOException)
        {
            // It only spares the broker some work, and is tried again at the next start.
        }
    }
}
