using EdgeNode.Codec;
using EdgeNode.Rules;

namespace EdgeNode.Pipeline.Verifying;

/// <summary>One rule on a channel, and in which phases it applies.</summary>
internal sealed class AppliedRule
{
    private readonly bool[] appliesInPhase;
    private readonly int[] discardedSides;

    public AppliedRule(Rule rule, Channel channel, IReadOnlyList<Phase> phases, TimeZoneInfo zone)
    {
        Channel = channel;
        appliesInPhase = [.. phases.Select(phase => phase.Limits.Rules.Contains(rule))];
        discardedSides = [.. phases.Select(phase => phase.Declaration is { } declared ? DeclaredLimits.DiscardedSide(declared.Fields, rule, channel) : 0)];
        Check = RuleCheck.For(rule.InUnitOf(channel), zone, Phase.StrictestMaxGap(phases));
    }

    public Channel Channel { get; }

    public RuleCheck Check { get; }

    public void Add(long timeNanos, in Value value, int phase)
    {
        if (appliesInPhase[phase] && value.Kind == ValueKind.Failed && discardedSides[phase] != 0)
        {
            Check.AddDiscarded(timeNanos, discardedSides[phase]);
        }
        else if (appliesInPhase[phase])
        {
            Check.Add(timeNanos, value);
        }
    }
}
