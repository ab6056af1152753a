using static EdgeNode.Benchmarks.Codec.Races;

namespace EdgeNode.Benchmarks.Codec;

/// <summary>The timings under one runtime.</summary>
internal sealed record Results(string Runtime, Timing[] Timings)
{
    public IEnumerable<string> Contenders(string task) => Timings.Where(timing => timing.Task == task).Select(timing => timing.Contender).Distinct();

    /// <summary>The geometric mean over some inputs, or NaN if the contender did not take part.</summary>
    public double Nanos(string task, string contender, IEnumerable<string> inputs) => inputs
        .Select(input => Timings.SingleOrDefault(timing => (timing.Task, timing.Input, timing.Contender) == (task, input, contender))?.Nanos ?? double.NaN)
        .GeometricMean();

    /// <summary>How many times as fast we are as whichever peer is the best on each input, as a geometric mean.</summary>
    public double Lead(string task, IEnumerable<string> inputs, string ours = Ours) => inputs
        .Select(input => Contenders(task).Where(IsPeer).Select(peer => Nanos(task, peer, [input])).DefaultIfEmpty(double.NaN).Min() / Nanos(task, ours, [input]))
        .GeometricMean();

    public static bool IsPeer(string contender) => contender != Copy && !contender.StartsWith(Ours, StringComparison.Ordinal);
}
