using EdgeNode.Core;
using EdgeNode.Pipeline.Recording;
using EdgeNode.Proofs;
using EdgeNode.Storage;

namespace EdgeNode.Pipeline.Anchoring;

/// <summary>What the <c>anchor</c> command does: it seals what is open and anchors it without waiting for the interval.</summary>
internal sealed class AnchorNow(Recorder recorder, IAnchorRoute route, ReadingView store, TimeProvider time)
{
    /// <summary>Returns false when all was anchored already.</summary>
    /// <param name="wait">Whether to go on until the receipt is stored, or only until the request has left.</param>
    /// <param name="timeout">How long all that may take.</param>
    /// <param name="cancel">Ends the wait, though not the anchoring.</param>
    /// <exception cref="TimeoutException">It took longer. The message gives the likely cause.</exception>
    public async Task<bool> RunAsync(bool wait, TimeSpan timeout, CancellationToken cancel)
    {
        using var timer = new CancellationTokenSource(timeout, time);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(cancel, timer.Token);
        try
        {
            await recorder.SealAsync(either.Token);
            List<Head> heads = route.WaitingHeads();
            if (heads.Count > 0)
            {
                await route.SendNowAsync(either.Token);
            }

            await UntilAnchoredAsync(wait ? heads : [], either.Token);
            return heads.Count > 0;
        }
        catch (OperationCanceledException) when (!cancel.IsCancellationRequested)
        {
            throw new TimeoutException($"Not anchored after {Durations.Format(timeout)}. {recorder.Pause ?? route.LikelyCause} The readings are kept, and are anchored once that is mended.");
        }
    }

    private async Task UntilAnchoredAsync(List<Head> heads, CancellationToken cancel)
    {
        var stored = new Wakeup();
        void Wake(IReadOnlyList<Receipt> _) => stored.Set();
        store.Anchored += Wake;
        try
        {
            while (heads.Exists(head => store.FindLog(head.Log)?.AnchoredOn(store.Magic) < head.Size))
            {
                await stored.WaitAsync(cancel);
            }
        }
        finally
        {
            store.Anchored -= Wake;
        }
    }
}
