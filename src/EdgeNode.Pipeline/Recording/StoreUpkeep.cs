using EdgeNode.Core;
using EdgeNode.Storage;

namespace EdgeNode.Pipeline.Recording;

/// <summary>The service's care of the store: retention at the start and when space is short, the forecast of space, and a slow search for damaged pages.</summary>
internal sealed class StoreUpkeep(UpkeepView store, SpaceForecast forecast, TimeProvider time) : INodePart
{
    public static readonly TimeSpan LookEvery = TimeSpan.FromSeconds(10);
    public static readonly TimeSpan CheckEvery = TimeSpan.FromDays(1);

    /// <summary>After each 256 KB, so the check reads about 1 MB a second.</summary>
    private static readonly TimeSpan CheckPause = TimeSpan.FromMilliseconds(250);

    public Task RunAsync(CancellationToken cancel) => Loops.RunAsync([KeepSpaceAsync, CheckPagesAsync], cancel);

    public void Report(Status status)
    {
        // What it finds is kept in the store, and so is reported even while the node is stopped.
    }

    private async Task KeepSpaceAsync(CancellationToken cancel)
    {
        for (bool isFirst = true; ; isFirst = false)
        {
            try
            {
                if (isFirst || store.IsShortOfSpace)
                {
                    store.ApplyRetention();
                }

                forecast.NoteIfDue();
            }
            catch (IOException)
            {
                // The recorder reports a disk that cannot be written.
            }

            await Task.Delay(LookEvery, time, cancel);
        }
    }

    private async Task CheckPagesAsync(CancellationToken cancel)
    {
        await Task.Delay(LookEvery, time, cancel);
        while (true)
        {
            foreach (int volume in store.Volumes)
            {
                await Task.Factory.StartNew(
                    () => store.CheckPages(volume, () => Task.Delay(CheckPause, time, cancel).GetAwaiter().GetResult()),
                    cancel,
                    TaskCreationOptions.LongRunning,
                    TaskScheduler.Default);
            }

            await Task.Delay(CheckEvery, time, cancel);
        }
    }
}
