using EdgeNode.Codec;
using EdgeNode.Rules;

namespace EdgeNode.Pipeline.Verifying;

/// <summary>A channel that has rules, or the rows as a whole: what the limits on gaps and missing values apply to.</summary>
/// <param name="column">The channel's column. -1 stands for the rows, and for a channel that the proof lacks.</param>
/// <param name="name">The channel's name, or null for the rows.</param>
/// <param name="interval">What is judged.</param>
/// <param name="phases">The limits in force.</param>
internal sealed class WatchedSeries(int column, string? name, Stretch interval, IReadOnlyList<Phase> phases)
{
    private TimeSpan? lastMaxGap;

    public int Column => column;

    public string? Name => name;

    public List<AppliedRule> Rules { get; } = [];

    public GapCheck Gaps { get; } = new(interval);

    public MissingCheck Missing { get; } = new();

    /// <summary>Takes each row's value in the order of time. A row outside the interval has the phase -1.</summary>
    public void Add(long timeNanos, in Value value, int phase)
    {
        bool isValue = value.Kind is ValueKind.Number or ValueKind.Boolean;
        if (phase >= 0)
        {
            Limits limits = phases[phase].Limits;
            if (isValue)
            {
                // A gap across a change of the limits is held to the stricter.
                Gaps.MaxGap = lastMaxGap < limits.MaxGap ? lastMaxGap : limits.MaxGap ?? lastMaxGap;
                lastMaxGap = limits.MaxGap;
            }

            if (limits.MaxMissingPercent is not null)
            {
                Missing.Add(value);
            }

            foreach (AppliedRule rule in Rules)
            {
                rule.Add(timeNanos, value, phase);
            }
        }

        if (isValue)
        {
            Gaps.Add(timeNanos);
        }
    }

    public void Finish()
    {
        Gaps.MaxGap = lastMaxGap ?? Phase.StrictestMaxGap(phases);
        Gaps.Finish();
        Rules.ForEach(rule => rule.Check.Finish(interval));
    }
}
