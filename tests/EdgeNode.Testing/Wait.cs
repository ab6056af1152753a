using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace EdgeNode.Testing;

/// <summary>Waits on a condition, never for a fixed time.</summary>
public static class Wait
{
    /// <summary>Longer than the commands' own time-outs, so that they can name the cause. Only a failing test waits it out.</summary>
    public static TimeSpan Timeout { get; } = TimeSpan.FromSeconds(150);

    public static Task UntilAsync(Func<bool> condition, [CallerArgumentExpression(nameof(condition))] string what = "") =>
        UntilAsync(() => Task.FromResult(condition()), what);

    public static async Task UntilAsync(Func<Task<bool>> condition, [CallerArgumentExpression(nameof(condition))] string what = "")
    {
        var waited = Stopwatch.StartNew();
        while (!await condition())
        {
            if (waited.Elapsed > Timeout)
            {
                throw new TimeoutException($"Still not true: {what}");
            }

            await Task.Delay(TimeSpan.FromMilliseconds(Math.Clamp(waited.ElapsedMilliseconds / 10, 5, 250)));
        }
    }
}
