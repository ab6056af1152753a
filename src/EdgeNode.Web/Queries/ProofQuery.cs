using EdgeNode.Core;
using EdgeNode.Pipeline.Anchoring;
using EdgeNode.Pipeline.Proving;
using EdgeNode.Storage;
using EdgeNode.Web.Rpc;

namespace EdgeNode.Web.Queries;

/// <summary>A request for a proof, which the API and the download take alike.</summary>
internal sealed class ProofQuery(ReadingView store, ChainLink? chain)
{
    public static readonly string[] Parameters = ["stream", "from", "to", "anchorEvery", "device", "format"];

    /// <exception cref="NotAvailableException">There is nothing to prove.</exception>
    public Prover Prepare(Arguments given) => new(store, NeoMethods.Require(chain).Stored, Read(given));

    public ProofRequest Read(Arguments given)
    {
        (long from, long to) = Selection.RangeOf(given);
        return new ProofRequest(Selection.DeviceOf(store, given), given.RequiredText("stream"), from, to, given.Duration("anchorEvery") ?? default)
        {
            Format = (int?)given.Whole("format", 1, 2),
        };
    }
}
