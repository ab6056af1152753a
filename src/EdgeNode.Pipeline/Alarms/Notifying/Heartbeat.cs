using EdgeNode.Core;
using Microsoft.Extensions.Logging;

namespace EdgeNode.Pipeline.Alarms.Notifying;

/// <summary>Calls an address at intervals while the node records, so that something outside notices when it does not.</summary>
internal sealed class Heartbeat(NotifySettings settings, HttpReceiver receiver, Func<bool> isRecording, TimeProvider time, ILogger log) : INotifier
{
    private readonly NotifierHealth health = new(settings.Name, log);

    public string Name => settings.Name;

    public Task TestAsync(AlarmFacts sample, CancellationToken cancel) => receiver.GetAsync(cancel);

    public async Task RunAsync(CancellationToken cancel)
    {
        using var timer = new PeriodicTimer(settings.Every, time);
        do
        {
            if (isRecording())
            {
                await health.TryAsync(() => receiver.GetAsync(cancel));
            }
        }
        while (await timer.WaitForNextTickAsync(cancel));
    }

    public void Report(Status status) => health.Report(status);
}
