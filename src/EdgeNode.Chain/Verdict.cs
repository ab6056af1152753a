namespace EdgeNode.Chain;

internal enum Validity
{
    Invalid,
    Valid,

    /// <summary>The answer depends on chain state, which a light client does not have. It must never be taken for valid.</summary>
    NotCheckable,
}

/// <summary>What a check found. The cause is a clause in lower case, to follow a colon; it is empty when all is well.</summary>
internal readonly record struct Verdict(Validity Validity, string Cause)
{
    public static Verdict Valid { get; } = new(Validity.Valid, "");

    public bool IsValid => Validity == Validity.Valid;

    public static Verdict Invalid(string cause) => new(Validity.Invalid, cause);

    public static Verdict NotCheckable(string cause) => new(Validity.NotCheckable, cause);
}
