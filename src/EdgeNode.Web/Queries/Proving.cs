using EdgeNode.Pipeline;
using EdgeNode.Web.Rpc;

namespace EdgeNode.Web.Queries;

/// <summary>A request for a proof, which the API and the download take alike.</summary>
internal static class Proving
{
    public static readonly string[] Parameters = ["stream", "from", "to", "anchorEvery", "device"];

    /// <exception cref="FormatException">There is nothing to prove.</exception>
    public static Prover Prepare(Node node, Arguments given)
    {
        (long from, long to) = Selection.RangeOf(given);
        var request = new ProofRequest(Selection.DeviceOf(node.Store, given), given.RequiredText("stream"), from, to, given.Duration("anchorEvery") ?? default);
        return new Prover(node.Store, NeoMethods.ClientOf(node).Network, request);
    }
}
