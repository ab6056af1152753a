using System.Threading.Channels;
using EdgeNode.Core;
using Channel = System.Threading.Channels.Channel;

namespace EdgeNode.Sensors;

/// <summary>
/// Reads one source into the sink. Reads are due at whole multiples of the interval on the monotonic clock, so neither a slow read
/// nor a step of the wall clock moves those that follow. Reads that were missed are not made up.
/// </summary>
internal sealed class Sampler(SensorSource source, SensorContext context, IReadingSink sink, Action<Outcome> recorded)
{
    private static readonly TimeSpan LongestLastRead = TimeSpan.FromSeconds(2);

    private readonly Channel<bool> wakes = Channel.CreateBounded<bool>(new BoundedChannelOptions(1) { SingleReader = true, AllowSynchronousContinuations = true });
    private volatile bool isDue;

    private TimeProvider Time => context.Clock.Time;

    /// <param name="began">The timestamp from which intervals count. Samplers that share it wake the machine together.</param>
    /// <param name="cancel">Stops it.</param>
    public async Task RunAsync(long began, CancellationToken cancel)
    {
        await using var reader = new SensorReader(source, context with { ReadSoon = Wake });
        using ITimer timer = Time.CreateTimer(_ => FallDue(), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
        FallDue();
        try
        {
            for (long slot = 0; await wakes.Reader.ReadAsync(cancel);)
            {
                if (isDue)
                {
                    isDue = false;
                    long elapsed = Time.GetElapsedTime(began).Ticks;

                    // A timer may fire a little early, which must not bring the same slot round again.
                    slot = Math.Max(slot, elapsed / source.Every.Ticks) + 1;
                    timer.Change(TimeSpan.FromTicks((slot * source.Every.Ticks) - elapsed), Timeout.InfiniteTimeSpan);
                }

                await TakeAsync(reader, cancel);
            }
        }
        catch (OperationCanceledException) when (source.Driver.IsCounter)
        {
            using var timeout = new CancellationTokenSource(LongestLastRead, Time);
            await TakeAsync(reader, timeout.Token);
        }
    }

    private async Task TakeAsync(SensorReader reader, CancellationToken cancel)
    {
        // A counter's read is never given up at a stop, or it could still be in the way of the last one.
        Outcome outcome = await reader.ReadAsync(source.Driver.IsCounter ? CancellationToken.None : cancel);
        await sink.RecordAsync([.. outcome.Readings.Select(reading => reading with { Source = source.Description })], null, cancel);
        recorded(outcome);
    }

    private void FallDue()
    {
        isDue = true;
        Wake();
    }

    private void Wake() => wakes.Writer.TryWrite(true);
}
