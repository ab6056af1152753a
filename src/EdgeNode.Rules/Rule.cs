using EdgeNode.Codec;

namespace EdgeNode.Rules;

/// <summary>What a rule holds to its bounds.</summary>
public enum Statistic
{
    /// <summary>Each value.</summary>
    EachValue,

    /// <summary>The mean of each period, with each value weighted by the time that it stands for.</summary>
    Mean,

    /// <summary>The mean kinetic temperature of each period.</summary>
    MeanKineticTemperature,
}

/// <summary>The periods of a mean, by the clocks of a time zone.</summary>
public enum Period
{
    /// <summary>From midnight to midnight.</summary>
    Day,

    /// <summary>From one full hour to the next.</summary>
    Hour,
}

/// <summary>One rule on one channel, such as <c>temperature between 2 and 8 except for 15m</c>. Bounds are compared exactly.</summary>
public sealed record Rule
{
    internal Rule(string text, string channel) => (Text, Channel) = (text, channel);

    /// <summary>The rule as it was written.</summary>
    public string Text { get; }

    /// <summary>The channel's name or heading, as it was written.</summary>
    public string Channel { get; }

    /// <summary>The lower bound, if there is one.</summary>
    public Value? Lowest { get; internal init; }

    /// <summary>The upper bound, if there is one.</summary>
    public Value? Highest { get; internal init; }

    /// <summary>Whether a value that equals a bound is outside, as with <c>above</c> and <c>below</c>.</summary>
    public bool IsStrict { get; internal init; }

    /// <summary>The unit of the bounds, or empty when the rule names none.</summary>
    public string Unit { get; internal init; } = "";

    /// <summary>How long an excursion may last, or null when none is allowed.</summary>
    public TimeSpan? Allowance { get; internal init; }

    /// <summary>Whether the allowance is for all excursions together, and not for each unbroken one.</summary>
    public bool IsCumulative { get; internal init; }

    /// <summary>What is held to the bounds.</summary>
    public Statistic Statistic { get; internal init; }

    /// <summary>The period of a mean.</summary>
    public Period Period { get; internal init; }

    /// <summary>Whether the channel was written in quotes, and so means exactly one heading.</summary>
    internal bool IsQuoted { get; init; }

    /// <summary>Whether bounds in °C are converted for a channel in °F or K, as a standard's are.</summary>
    internal bool Converts { get; init; }

    /// <summary>Reads a rule.</summary>
    /// <exception cref="FormatException">The text is not a rule.</exception>
    public static Rule Parse(string text) => RuleParser.Parse(text);

    /// <summary>-1 for a number that is too low, 1 for one that is too high, and otherwise 0.</summary>
    public int Side(in Value number) =>
        Lowest is { } lowest && Value.CompareNumbers(number, lowest) < (IsStrict ? 1 : 0) ? -1
        : Highest is { } highest && Value.CompareNumbers(highest, number) < (IsStrict ? 1 : 0) ? 1
        : 0;

    /// <summary>The index of the channel that the rule names, or -1 when there is none.</summary>
    /// <exception cref="RuleException">The name may mean more than one of them.</exception>
    public int FindChannel(IReadOnlyList<Channel> channels) => ChannelNames.Find(this, channels);

    /// <summary>The rule with its bounds in a channel's unit.</summary>
    /// <exception cref="RuleException">The rule needs another unit.</exception>
    public Rule InUnitOf(Channel channel) => Units.Apply(this, channel);

    /// <inheritdoc/>
    public override string ToString() => Text;
}

/// <summary>A rule cannot be applied to these channels. No verdict may be given.</summary>
public sealed class RuleException : FormatException
{
    internal RuleException(string message)
        : base(message)
    {
    }
}
