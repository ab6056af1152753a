using EdgeNode.Core;
using Microsoft.Extensions.Logging;

namespace EdgeNode.Pipeline.Alarms.Notifying;

/// <summary>Whether a notifier's last try failed. The log gets one line when that begins and one when it ends.</summary>
internal sealed class NotifierHealth(string name, ILogger log)
{
    private volatile string? lastFailure;

    public async Task<bool> TryAsync(Func<Task> notify)
    {
        try
        {
            await notify();
            Note(failure: null);
            return true;
        }
        catch (IOException error)
        {
            Note(error.Message);
            return false;
        }
    }

    public void Note(string? failure)
    {
        if (failure is not null && lastFailure is null)
        {
            log.LogWarning("The receiver {Name} fails, and is tried again. {Cause}", name, failure);
        }
        else if (failure is null && lastFailure is not null)
        {
            log.LogInformation("The receiver {Name} is up to date again.", name);
        }

        lastFailure = failure;
    }

    public void Report(Status status)
    {
        string? failure = lastFailure;
        status.Metrics.Add(new Metric("notifier_up", "0 while a way of telling people fails.", failure is null ? 1 : 0, ("notifier", name)));
        if (failure is not null)
        {
            status.Problems.Add(new Problem($"The receiver {name} fails. {failure}", "It is tried again. Check that [[notify]] table, and run 'edgenode notify test'."));
        }
    }
}
