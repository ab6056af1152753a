using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Proofs;
using EdgeNode.Rules;

namespace EdgeNode.Pipeline.Verifying;

/// <summary>The words that a verdict uses in several places.</summary>
internal static class Phrases
{
    public static string Length(long nanos) => Durations.Format(UnixNanos.ToTime(nanos) - DateTimeOffset.UnixEpoch);

    /// <summary>The last moment of a day is shown without its nine nines.</summary>
    public static string Time(long nanos) => UnixNanos.Format(nanos).Replace(".999999999", "", StringComparison.Ordinal);

    public static string FromTo(Stretch stretch) => $"{Time(stretch.StartNanos)} to {Time(stretch.EndNanos)}";

    /// <summary>A stream's name and title. The owner chose both, so they stand in quotes.</summary>
    public static string Name(JudgedStream judged) =>
        $"'{ChannelNames.Visible(judged.Stream)}'{(judged.Declaration?["title"] is { } title ? $" (\"{ChannelNames.Visible(title)}\")" : "")}";

    public static string WhyIncomplete(JudgedStream judged)
    {
        Completeness completeness = judged.Completeness;
        List<Stretch> notShown = completeness.NotShown.ConvertAll(part => new Stretch(part.FromNanos, part.ToNanos));
        if (completeness.Cause is Incompleteness.NoCheckpoint or Incompleteness.NewLog)
        {
            (Stretch interval, RowSpan span) = (judged.Interval, judged.Span);
            Stretch[] ends = [new(interval.StartNanos, Math.Min(span.EarliestNanos, interval.EndNanos)), new(Math.Max(span.LatestNanos, interval.StartNanos), interval.EndNanos)];
            notShown.AddRange(ends.Where(end => end.Nanos > 0));
        }

        string cause = completeness.Cause switch
        {
            Incompleteness.LeftOut => "the device recorded more than the proof holds",
            Incompleteness.EndsEarly => "the proof ends before the interval does",
            Incompleteness.NewLog => "the device began a new log, as after a restore, and what the one before held at its end cannot be known",
            _ => "it has no anchored checkpoint, so readings may have been left out",
        };
        return notShown.Count == 0 ? cause : $"{string.Join(" and ", notShown.Select(FromTo))} {(notShown.Count == 1 ? "is" : "are")} not shown; {cause}";
    }
}
