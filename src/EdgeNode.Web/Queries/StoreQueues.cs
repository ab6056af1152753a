namespace EdgeNode.Web.Queries;

/// <summary>
/// Work that waits for the store. Each kind has its own queue, and runs on threads of its own. So a long query holds up neither the
/// metrics nor the thread pool, through which readings arrive, and many clients take bounded memory.
/// </summary>
internal sealed class StoreQueues
{
    public const int MaxDownloads = 16;

    public WorkQueue Status { get; } = new(atOnce: 1);

    public WorkQueue Queries { get; } = new(atOnce: 1);

    /// <summary>A download goes at its client's pace, so several run side by side. Each holds one batch at a time.</summary>
    public WorkQueue Proofs { get; } = new(MaxDownloads);

    [System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1001", Justification = "A SemaphoreSlim holds nothing unless its wait handle is asked for.")]
    internal sealed class WorkQueue(int atOnce)
    {
        private readonly SemaphoreSlim turn = new(atOnce);

        public async Task<T> RunAsync<T>(Func<T> work, CancellationToken cancel)
        {
            await turn.WaitAsync(cancel);
            try
            {
                return await Task.Factory.StartNew(work, cancel, TaskCreationOptions.LongRunning | TaskCreationOptions.RunContinuationsAsynchronously, TaskScheduler.Default);
            }
            finally
            {
                turn.Release();
            }
        }
    }
}
