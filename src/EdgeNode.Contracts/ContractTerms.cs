using System.Text;
using EdgeNode.Chain;
using EdgeNode.Codec;
using EdgeNode.Rules;

namespace EdgeNode.Contracts;

/// <summary>What a contract judges: one stream, by some rules. A reading is signed for the terms, so a contract with others refuses it.</summary>
internal sealed class ContractTerms
{
    /// <summary>A storage key has 64 bytes, of which one says that a channel follows.</summary>
    public const int MaxChannelBytes = 63;

    public const int MaxRuleBytes = 512;

    /// <param name="stream">The stream's name.</param>
    /// <param name="rules">Its declared rules.</param>
    /// <param name="channels">Its channels, as far as they are known. A rule's unit is held to its channel's.</param>
    /// <exception cref="FormatException">A contract cannot judge one of the rules.</exception>
    public ContractTerms(string stream, IEnumerable<Rule> rules, IReadOnlyList<Channel> channels)
    {
        Stream = stream;
        Rules = [.. rules.Select(rule => Admit(rule.FindChannel(channels) is >= 0 and int index ? rule.InUnitOf(channels[index]) : rule))];
        Hash = Hash256.Of(WireWriter.ToArray(writer =>
        {
            writer.WriteString(stream);
            writer.WriteList(Rules, static (rule, to) => to.WriteString($"{rule.Text}\n{rule.Lowest}\n{rule.Highest}"));
        }));
    }

    public string Stream { get; }

    /// <summary>With their bounds in the units of their channels.</summary>
    public IReadOnlyList<Rule> Rules { get; }

    public Hash256 Hash { get; }

    /// <summary>Times are whole milliseconds, so rounding an allowance down changes no verdict.</summary>
    public static long? AllowanceMillis(Rule rule) => rule.Allowance?.Ticks / TimeSpan.TicksPerMillisecond;

    private static Rule Admit(Rule rule)
    {
        static bool Fits(Value? bound) => bound is not { } value || ExactNumber.Of(value) is not null;
        string? obstacle = rule.Statistic != Statistic.EachValue ? "a mean needs every reading, and a contract gets only some"
            : !Fits(rule.Lowest) || !Fits(rule.Highest) ? $"a bound has more than {ExactNumber.MaxDigits} digits"
            : Encoding.UTF8.GetByteCount(rule.Channel) > MaxChannelBytes ? $"the channel's name has more than {MaxChannelBytes} bytes"
            : Encoding.UTF8.GetByteCount(rule.Text) > MaxRuleBytes ? $"it has more than {MaxRuleBytes} bytes"
            : null;
        return obstacle is null ? rule : throw new FormatException($"A contract cannot judge '{rule}': {obstacle}.");
    }
}
