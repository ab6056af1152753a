namespace EdgeNode.Core;

/// <summary>Loops that stand and fall together.</summary>
internal static class Loops
{
    /// <summary>Runs them until cancelled, or until one fails, and then throws its error.</summary>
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
