namespace EdgeNode.Proofs;

/// <summary>Checks receipts on all cores while the walk goes on. A bounded number wait, and the first failure in the file's order is thrown.</summary>
internal sealed class ParallelChecks
{
    private const int ChecksPerTask = 16;

    private static readonly int MaxTasks = 4 * Environment.ProcessorCount;

    private readonly Queue<Task> running = [];
    private List<Action> waiting = [];

    public void Add(Action check)
    {
        waiting.Add(check);
        if (waiting.Count == ChecksPerTask)
        {
            List<Action> checks = TakeWaiting();
            running.Enqueue(Task.Run(() => checks.ForEach(one => one())));
            WaitUntil(MaxTasks);
        }
    }

    /// <summary>Waits for all. After a failure the rest are dropped.</summary>
    public void Finish()
    {
        WaitUntil(0);
        TakeWaiting().ForEach(check => check());
    }

    private List<Action> TakeWaiting()
    {
        List<Action> taken = waiting;
        waiting = [];
        return taken;
    }

    private void WaitUntil(int tasks)
    {
        try
        {
            while (running.Count > tasks)
            {
                running.Dequeue().GetAwaiter().GetResult();
            }
        }
        catch
        {
            running.Clear();
            waiting.Clear();
            throw;
        }
    }
}
