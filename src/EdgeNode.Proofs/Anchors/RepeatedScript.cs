using EdgeNode.Chain;

namespace EdgeNode.Proofs;

/// <summary>Witnesses of one signer in a row. A verification script that is the same as the last is written as empty.</summary>
internal sealed class RepeatedScript
{
    private byte[] last = [];

    public void Write(WireWriter writer, Witness witness)
    {
        (witness.Verification.AsSpan().SequenceEqual(last) ? new Witness(witness.Invocation, []) : witness).Write(writer);
        last = witness.Verification;
    }

    public Witness Read(ref WireReader reader)
    {
        Witness witness = Witness.Read(ref reader);
        last = witness.Verification.Length == 0 ? last : witness.Verification;
        return new Witness(witness.Invocation, last);
    }
}
