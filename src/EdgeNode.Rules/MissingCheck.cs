using EdgeNode.Codec;

namespace EdgeNode.Rules;

/// <summary>Counts the readings in which a channel has no number.</summary>
public sealed class MissingCheck
{
    /// <summary>How many readings were added.</summary>
    public long Readings { get; private set; }

    /// <summary>Those with a failed read, a text or no value.</summary>
    public long Missing { get; private set; }

    /// <summary>Adds the channel's value in one reading.</summary>
    public void Add(in Value value)
    {
        Readings++;
        Missing += value.Kind is ValueKind.Number or ValueKind.Boolean ? 0 : 1;
    }

    /// <summary>Whether there are readings, and no greater share of them is missing.</summary>
    public bool IsWithin(decimal percent) => Readings > 0 && Missing * 100m <= Readings * percent;
}
