using EdgeNode.Storage;

namespace EdgeNode.Cli.Control;

/// <summary>
/// Lets go of the data folder once a command has spent a while only reading, as <c>export | less</c> does. The command goes on
/// with the store as it was, and <c>run</c> or another command can start.
/// </summary>
internal sealed class FolderRelease : IDisposable
{
    private static readonly TimeSpan After = TimeSpan.FromMilliseconds(500);

    private readonly Timer timer;
    private bool started;

    public FolderRelease(UpkeepView store, IDisposable folderLock) => timer = new Timer(_ =>
    {
        try
        {
            store.Freeze();
            folderLock.Dispose();
        }
        catch (IOException)
        {
            // The command keeps the folder to its end.
        }
    });

    /// <summary>Says that the command will change nothing from here on.</summary>
    public void Start()
    {
        if (!started)
        {
            started = timer.Change(After, Timeout.InfiniteTimeSpan);
        }
    }

    public void Dispose() => timer.Dispose();
}
