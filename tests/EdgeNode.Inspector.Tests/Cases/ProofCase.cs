namespace EdgeNode.Inspector.Tests;

/// <summary>The kinds of answer that an inspector can get.</summary>
public enum CaseOutcome
{
    /// <summary>AUTHENTIC AND WITHIN LIMITS.</summary>
    WithinLimits,

    /// <summary>Authentic, but a rule is broken. Being complete is one, where it is required.</summary>
    RuleBroken,

    /// <summary>No verdict, because a rule cannot be applied to these channels.</summary>
    RuleRefused,

    /// <summary>REFUSED.</summary>
    ProofRefused,
}

/// <summary>A proof with which an owner tries for a better verdict than their record deserves, and the right answer to it.</summary>
/// <param name="Proof">The file.</param>
/// <param name="Network">The trust root.</param>
/// <param name="Rules">What the inspector asks: options of <c>verify</c> without their dashes. A flag has an empty text.</param>
/// <param name="Outcome">The right kind of answer.</param>
public sealed record ProofCase(byte[] Proof, NetworkFile Network, IReadOnlyDictionary<string, string> Rules, CaseOutcome Outcome)
{
    /// <summary>Whether the verdict must call the proof complete.</summary>
    public bool IsComplete { get; init; } = true;

    /// <summary>The kinds of the rules that must be broken, and no others.</summary>
    public IReadOnlyList<string> Broken { get; init; } = [];

    /// <summary>The kinds of all its warnings.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>What the first line must hold. For a rule that is refused, it is that of the error.</summary>
    public IReadOnlyList<string> FirstLine { get; init; } = [];

    /// <summary>What the report must hold anywhere.</summary>
    public IReadOnlyList<string> Report { get; init; } = [];

    /// <summary>What the page must show anywhere.</summary>
    public IReadOnlyList<string> Page { get; init; } = [];

    /// <summary>The page always requires a complete proof.</summary>
    public CaseOutcome OutcomeInBrowser => Outcome == CaseOutcome.WithinLimits && !IsComplete ? CaseOutcome.RuleBroken : Outcome;
}
