using EdgeNode.Chain.Scripts;

namespace EdgeNode.Chain;

/// <summary>The one verifier of devices, transactions and headers. Thread-safe.</summary>
internal static class WitnessVerifier
{
    /// <summary>Whether a witness speaks for an account and approves a message.</summary>
    public static Verdict Check(Witness witness, Hash160 account, ReadOnlySpan<byte> message) =>
        witness.Verification.Length > 0 && witness.ScriptHash != account
            ? Verdict.Invalid($"the witness is that of {witness.ScriptHash.ToAddress()}, not of {account.ToAddress()}")
            : Run(witness, message);

    /// <summary>Whether a witness approves a message, for a caller who has seen to whose witness it is.</summary>
    public static Verdict Run(Witness witness, ReadOnlySpan<byte> message)
    {
        Hash256 digest = Hash256.Of(message);
        return StandardWitness.Check(witness, digest) ?? ScriptMachine.Verify(witness, digest);
    }
}
