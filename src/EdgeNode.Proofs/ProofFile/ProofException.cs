using EdgeNode.Chain;

namespace EdgeNode.Proofs;

/// <summary>Why a proof was refused.</summary>
public enum ProofFault
{
    /// <summary>The file is not a proof, is of a version not known here, or breaks the format or one of its limits.</summary>
    Malformed,

    /// <summary>The file ends too early.</summary>
    Cut,

    /// <summary>Something follows the proof's end.</summary>
    Extended,

    /// <summary>A batch, a path, a head or a transaction does not hash to what was anchored.</summary>
    Changed,

    /// <summary>The batches' numbers are not consecutive.</summary>
    MissingBatch,

    /// <summary>There is no batch, or there is one that no anchor covers.</summary>
    Unanchored,

    /// <summary>The proof is of another device than was asked for.</summary>
    OtherDevice,

    /// <summary>The device's witness does not verify.</summary>
    DeviceSignature,

    /// <summary>The proof is of a network for which no trust root was given.</summary>
    OtherNetwork,

    /// <summary>A header is not signed by enough of the validators that the trust root leads to.</summary>
    UntrustedHeader,

    /// <summary>A witness depends on the chain's state, so it cannot be checked offline.</summary>
    NotCheckable,
}

/// <summary>A proof, or a part of one, is refused. The message names the cause.</summary>
public sealed class ProofException : Exception
{
    internal ProofException(ProofFault fault, string message)
        : base(message) => Fault = fault;

    /// <summary>The kind of cause.</summary>
    public ProofFault Fault { get; }

    internal static void ThrowUnlessValid(Verdict verdict, ProofFault fault, string what)
    {
        if (!verdict.IsValid)
        {
            throw new ProofException(verdict.Validity == Validity.NotCheckable ? ProofFault.NotCheckable : fault, $"{what}: {verdict.Cause}.");
        }
    }
}
