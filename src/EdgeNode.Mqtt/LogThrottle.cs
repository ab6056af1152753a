using Microsoft.Extensions.Logging;

namespace EdgeNode.Mqtt;

/// <summary>Warnings that others can cause at will, at a bounded rate.</summary>
internal sealed class LogThrottle(ILogger log, TimeProvider time)
{
    public const int MaxLinesPerMinute = 10;

    private readonly Lock gate = new();
    private long minuteBegan = time.GetTimestamp();
    private int lines;
    private long leftOut;

    public void Warn(string text)
    {
        lock (gate)
        {
            if (time.GetElapsedTime(minuteBegan) >= TimeSpan.FromMinutes(1))
            {
                (minuteBegan, lines) = (time.GetTimestamp(), 0);
            }

            if (lines == MaxLinesPerMinute)
            {
                leftOut++;
                return;
            }

            log.LogWarning("{Text}{LeftOut}", text, leftOut > 0 ? $" ({leftOut} more warnings were left out before this one.)" : "");
            (lines, leftOut) = (lines + 1, 0);
        }
    }
}
