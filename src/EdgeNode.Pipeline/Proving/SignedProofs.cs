using EdgeNode.Core;
using EdgeNode.Pipeline.Anchoring;
using EdgeNode.Storage;

namespace EdgeNode.Pipeline.Proving;

/// <summary>Proofs that also hold what is not anchored yet.</summary>
internal sealed class SignedProofs(RecordingView recording, ReadingView store, StoredChain? chain, HeadSigner signer)
{
    /// <summary>Seals what is open, so that the device can sign all of it.</summary>
    public Prover Prepare(ProofRequest request)
    {
        if (request.Device != store.Device)
        {
            throw new NotAvailableException("Only the device itself can sign readings that are not anchored. Leave out --unanchored.");
        }

        recording.Seal();
        return new Prover(store, chain, request with { Signer = signer });
    }
}
