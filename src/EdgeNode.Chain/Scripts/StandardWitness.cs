namespace EdgeNode.Chain.Scripts;

/// <summary>The fast path: the verdict that the VM would reach on a single-key or m-of-n witness, without starting it.</summary>
internal static class StandardWitness
{
    /// <summary>Null when the witness is not standard.</summary>
    public static Verdict? Check(Witness witness, in Hash256 digest)
    {
        if (StandardScripts.ReadKeys(witness.Verification, out int needed) is not { } keys
            || StandardScripts.ReadSignatures(witness.Invocation) is not { } signatures)
        {
            return null;
        }

        if (signatures.Length != needed)
        {
            return Verdict.Invalid(signatures.Length < needed
                ? $"only {signatures.Length} of the {needed} signatures needed"
                : $"{signatures.Length} signatures where exactly {needed} must be");
        }

        try
        {
            return Match(keys, signatures, digest) ? Verdict.Valid : Verdict.Invalid(Explain(keys, signatures, digest));
        }
        catch (FormatException error)
        {
            return Verdict.Invalid(error.Message);
        }
    }

    /// <summary>
    /// Whether each signature is from another of the keys, in the keys' order. It works from the last to the first, as the
    /// reference node does, because the order decides whether a malformed key is ever looked at.
    /// </summary>
    public static bool Match(ReadOnlyMemory<byte>[] keys, ReadOnlyMemory<byte>[] signatures, in Hash256 digest)
    {
        int signature = signatures.Length - 1;
        for (int key = keys.Length - 1; signature >= 0 && key >= signature; key--)
        {
            if (PublicKeys.Verify(keys[key].Span, digest, signatures[signature].Span))
            {
                signature--;
            }
        }

        return signature < 0;
    }

    private static string Explain(ReadOnlyMemory<byte>[] keys, ReadOnlyMemory<byte>[] signatures, Hash256 digest)
    {
        if (signatures.Length == 1)
        {
            return "the signature does not match";
        }

        int genuine = keys.Count(key => signatures.Any(signature => PublicKeys.Verify(key.Span, digest, signature.Span)));
        return genuine == 0 ? $"none of the {signatures.Length} signatures matches"
            : genuine < signatures.Length ? $"only {genuine} of the {signatures.Length} signatures needed"
            : "the signatures are not in the order of their keys";
    }
}
