using System.Globalization;
using EdgeNode.Core;
using EdgeNode.Pipeline.Recording;
using Microsoft.Extensions.Hosting.Systemd;

namespace EdgeNode.Cli.Wiring;

/// <summary>
/// Tells systemd that the node is ready, and feeds its watchdog for as long as the recorder is not stuck in a call. A pause
/// for a full disk does not count: a restart would not mend it.
/// </summary>
internal sealed class SystemdReporter(Task ready, Recorder recorder, TimeProvider time) : INodePart
{
    private readonly SystemdNotifier systemd = new();
    private readonly TimeSpan? watchdog = long.TryParse(Environment.GetEnvironmentVariable("WATCHDOG_USEC"), CultureInfo.InvariantCulture, out long micros) && micros > 0
        ? TimeSpan.FromMicroseconds(micros)
        : null;

    public async Task RunAsync(CancellationToken cancel)
    {
        if (!systemd.IsEnabled)
        {
            return;
        }

        await ready.WaitAsync(cancel);
        systemd.Notify(ServiceState.Ready);
        try
        {
            while (true)
            {
                await Task.Delay(watchdog / 3 ?? Timeout.InfiniteTimeSpan, time, cancel);
                if (recorder.Stalled < watchdog)
                {
                    systemd.Notify(new ServiceState("WATCHDOG=1"));
                }
            }
        }
        catch (OperationCanceledException)
        {
            systemd.Notify(ServiceState.Stopping);
        }
    }

    public void Report(Status status) => status.Facts.UnderSystemd = systemd.IsEnabled;
}
