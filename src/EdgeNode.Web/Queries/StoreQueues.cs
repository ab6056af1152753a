namespace EdgeNode.Web.Queries;

/// <summary>
/// Work that waits for the store. Each kind runs one at a time, on a thread of its own. So a long query holds up neither the
/// metrics nor the thread pool, through which readings arrive, and many clients take no more memory or processors than one.
/// </summary>
internal sealed class StoreQueues
{
    public WorkQueue Status { get; } = new();

    public WorkQueue Queries { get; } = new();

    public WorkQueue Proofs { get; } = new();

    [System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1001", Justification = "A SemaphoreSlim holds nothing unless its wait handle is asked for.")]
    internal sealed class WorkQueue
    {
        private readonly SemaphoreSlim turn = new(1);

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
