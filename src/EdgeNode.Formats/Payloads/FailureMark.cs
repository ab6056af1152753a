using EdgeNode.Codec;

namespace EdgeNode.Formats.Payloads;

/// <summary>A number or text that a sender writes when a read has failed.</summary>
/// <param name="inChannel">A part of the names of the channels for which it holds. Empty for all.</param>
/// <param name="text">The mark.</param>
internal sealed class FailureMark(string inChannel, string text)
{
    private readonly Value number = Value.TryParseNumber(text, out Value parsed) ? parsed : Value.Missing;

    /// <summary>What many senders write: a DS18B20 library's value for a lost probe, in °C and °F, and the ends of 16 bits in tenths and hundredths.</summary>
    public static IReadOnlyList<FailureMark> Suspected { get; } = Parse("temp=-127 temp=-196.6 temp=-327.68 temp=327.67 temp=655.35 temp=-3276.8 temp=3276.7 temp=6553.5 hum=655.35 hum=6553.5");

    /// <summary>Reads pairs such as <c>temp=999</c>.</summary>
    public static FailureMark[] Parse(string pairs) => [.. pairs.Split(' ').Select(pair => pair.Split('=')).Select(pair => new FailureMark(pair[0], pair[1]))];

    public static bool AnyMatches(IReadOnlyList<FailureMark> marks, string channel, in Value value)
    {
        for (int i = 0; i < marks.Count; i++)
        {
            if (marks[i].Matches(channel, value))
            {
                return true;
            }
        }

        return false;
    }

    private bool Matches(string channel, in Value value)
    {
        bool isMark = value.Kind == ValueKind.Number ? number.Kind == ValueKind.Number && Value.CompareNumbers(value, number) == 0 : value.Text == text;
        return isMark && channel.Contains(inChannel, StringComparison.OrdinalIgnoreCase);
    }
}
