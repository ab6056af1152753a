using EdgeNode.Chain;
using EdgeNode.Proofs;

namespace EdgeNode.Fuzz.Tests;

/// <summary>Whatever verifies must hold only batches of the genuine proof, each under its genuine anchor.</summary>
internal static class ProofTarget
{
    private static readonly string Folder = Repository.Release("0.1.0");
    private static readonly NetworkFile Network = NetworkFile.Parse(File.ReadAllText(Path.Combine(Folder, "data/network.json")));
    private static readonly HashSet<(Hash256, VerifiedAnchor)> Genuine = [.. Verified(Seeds().Single())];

    public static IEnumerable<byte[]> Seeds() => [File.ReadAllBytes(Path.Combine(Folder, "fridge.proof"))];

    public static bool Read(byte[] input)
    {
        Assert.Subset(Genuine, Verified(input).ToHashSet());
        return true;
    }

    private static IEnumerable<(Hash256, VerifiedAnchor)> Verified(byte[] proof) =>
        Proof.Verify(new MemoryStream(proof), [Network]).ReadBatches().Select(verified => (verified.Batch.LeafHash, verified.Anchor));
}
