using System.Diagnostics;
using System.Globalization;
using BenchmarkDotNet.Engines;
using BenchmarkDotNet.Jobs;

namespace EdgeNode.Benchmarks.Codec;

/// <summary>The time that an <see cref="Entry"/> takes for each value.</summary>
internal sealed record Timing(string Task, string Input, string Contender, double Nanos)
{
    private static readonly TimeSpan IterationTime = TimeSpan.FromMilliseconds(2);

    /// <summary>
    /// Runs BenchmarkDotNet's engine in this process, so that the same code times the JIT and a binary published as the node is.
    /// All entries take turns, in many short rounds, so that a slow spell of the machine falls on all alike. An entry's time is
    /// the median of its rounds, in its thread's CPU time, which leaves out the time that other programs had the processor.
    /// </summary>
    public static Timing[] Measure(Entry[] entries, int rounds)
    {
        // Three passes give the JIT the time to reach its last tier.
        int[] invocations = [];
        for (int pass = 0; pass < 3; pass++)
        {
            invocations = [.. entries.Select(entry => (int)Math.Max(1, CallsIn(3 * IterationTime, entry.Run) / 3))];
        }

        double[][] times = [.. Enumerable.Range(0, rounds).Select(_ => entries.Zip(invocations, RunEngine).ToArray())];
        return [.. entries.Select((entry, i) => new Timing(entry.Task, entry.Input, entry.Contender, times.Select(round => round[i]).Median()))];
    }

    public static Timing FromLine(string line) => line.Split('\t') is [var task, var input, var contender, var nanos]
        ? new Timing(task, input, contender, double.Parse(nanos, CultureInfo.InvariantCulture))
        : throw new FormatException($"'{line}' is not a timing.");

    public string ToLine() => FormattableString.Invariant($"{Task}\t{Input}\t{Contender}\t{Nanos}");

    private static long CallsIn(TimeSpan time, Action run)
    {
        long calls = 0;
        for (long start = Stopwatch.GetTimestamp(); Stopwatch.GetElapsedTime(start) < time; calls++)
        {
            run();
        }

        return calls;
    }

    private static double RunEngine(Entry entry, int invocations)
    {
        void Workload(long count)
        {
            for (; count > 0; count--)
            {
                entry.Run();
            }
        }

        using IEngine engine = new EngineFactory().CreateReadyToRun(new EngineParameters
        {
            Host = new SilentHost(),
            BenchmarkName = entry.Contender,
            TargetJob = Job.Default.WithClock(new ThreadClock()).WithUnrollFactor(1).WithInvocationCount(invocations).WithWarmupCount(1).WithIterationCount(1).WithEvaluateOverhead(false).WithGcForce(false),
            OperationsPerInvoke = entry.Values,
            WorkloadActionNoUnroll = Workload,
            WorkloadActionUnroll = Workload,
            OverheadActionNoUnroll = _ => { },
            OverheadActionUnroll = _ => { },
            Dummy1Action = () => { },
            Dummy2Action = () => { },
            Dummy3Action = () => { },
            GlobalSetupAction = () => { },
            GlobalCleanupAction = () => { },
            IterationSetupAction = () => { },
            IterationCleanupAction = () => { },
        });
        return engine.Run().Workload.Select(measured => measured.Nanoseconds / measured.Operations).Single();
    }

    private sealed class SilentHost : IHost
    {
        public void SendError(string message) => throw new InvalidOperationException(message);

        public void Write(string message) { }

        public void WriteLine() { }

        public void WriteLine(string message) { }

        public void SendSignal(HostSignal hostSignal) { }

        public void ReportResults(RunResults runResults) { }

        public void Dispose() { }
    }
}
