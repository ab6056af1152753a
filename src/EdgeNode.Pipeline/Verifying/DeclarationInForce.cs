using EdgeNode.Proofs;

namespace EdgeNode.Pipeline.Verifying;

/// <summary>A declaration that bears on the interval.</summary>
/// <param name="Declaration">The declaration.</param>
/// <param name="Before">The one that it follows in the interval, if there is one.</param>
/// <param name="FirstNanos">The time of its first reading there.</param>
internal sealed record DeclarationInForce(Statement Declaration, Statement? Before, long FirstNanos)
{
    /// <summary>The fields that differ from the one before, by their keys. Null stands for one that is not set.</summary>
    public IEnumerable<FieldChange> Changes => Before is null
        ? []
        : Before.Fields.Keys.Union(Declaration.Fields.Keys).Order(StringComparer.Ordinal)
            .Select(key => new FieldChange(key, Before[key], Declaration[key])).Where(change => change.Before != change.After);
}

internal sealed record FieldChange(string Key, string? Before, string? After);
