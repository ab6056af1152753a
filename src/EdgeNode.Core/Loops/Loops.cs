namespace EdgeNode.Core;

/// <summary>Runs several loops, and stops all when one ends.</summary>
internal static class Loops
{
    /// <summary>Runs them until cancelled, or until one ends. If that one failed, its error is thrown.</summary>
    public static async Task RunAsync(IEnumerable<Func<CancellationToken, Task>> loops, CancellationToken cancel)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        Task[] running = [.. loops.Select(loop => Task.Run(() => loop(stop.Token), CancellationToken.None)), Task.Delay(Timeout.Infinite, stop.Token)];
        await Task.WhenAny(running);
        await stop.CancelAsync();
        try
        {
            await Task.WhenAll(running);
        }
        catch (OperationCanceledException)
        {
            // WhenAll is cancelled only when none has failed.
        }
    }
}
