namespace EdgeNode.Codec.Tests;

internal static class Allocations
{
    /// <summary>
    /// The bytes that some work allocates, prepared afresh for each of five tries. The least counts, because the first call of a
    /// method and a collection started by another thread both add to a thread's count.
    /// </summary>
    public static long Of(Func<Action> prepare) => Enumerable.Range(0, 5).Min(_ =>
    {
        Action work = prepare();
        long before = GC.GetAllocatedBytesForCurrentThread();
        work();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    });
}
