using EdgeNode.Core;
using EdgeNode.Pipeline.Proving;
using EdgeNode.Pipeline.Recording;
using EdgeNode.Storage;
using EdgeNode.Web.Queries;

namespace EdgeNode.Web.Rpc;

/// <summary>The methods that Neo's nodes do not have: about the node itself, and what it has recorded.</summary>
internal sealed class NodeMethods(ReadingView store, Recorder recorder, Func<Status> getStatus, ProofQuery proofs, StoreQueues queues)
{
    public const int MaxProofBytes = 512 << 10;

    public Method[] All =>
    [
        new("getstatus", [], (_, cancel) => queues.Status.RunAsync(ReadStatus, cancel)),
        Query("getstreams", ["device"], (given, _) => Json.Serialize(store.Streams(Selection.DeviceOf(store, given))
            .Where(stream => stream.Sealed.Rows + stream.Open.Rows > 0).Select(StoreReport.Describe).ToList())),
        Query("getreadings", ["stream", "from", "to", "limit", "cursor", "device"], (given, cancel) => ReadingPage.Read(new Selection(store, given), given, cancel)),
        Query("getseries", ["stream", "from", "to", "step", "channels", "device"], (given, cancel) => Series.Read(new Selection(store, given), given, cancel)),
        Query("getanchors", ["stream", "from", "to", "limit", "cursor", "device"], (given, cancel) => AnchorPage.Read(new Selection(store, given), given, cancel)),
        Query("getproof", ProofQuery.Parameters, Proof),
    ];

    private Method Query(string name, string[] parameters, Func<Arguments, CancellationToken, byte[]> answer) => new(name, parameters, (given, cancel) => queues.Queries.RunAsync(
        () =>
        {
            if (Selection.DeviceOf(store, given) == store.Device)
            {
                recorder.TrySync();
            }

            return answer(given, cancel);
        },
        cancel));

    private byte[] ReadStatus()
    {
        Status status = getStatus();
        status.Facts.Version = Product.Version;
        status.Facts.Lines = status.Lines;
        return Json.Serialize(status.Facts);
    }

    private byte[] Proof(Arguments given, CancellationToken cancel)
    {
        Prover prover = proofs.Prepare(given);
        byte[] buffer = new byte[MaxProofBytes];
        using var proof = new MemoryStream(buffer);
        try
        {
            ProofSummary summary = prover.Summary(prover.WriteTo(proof, cancel));
            return Json.Serialize(summary with { Proof = Convert.ToBase64String(buffer, 0, (int)proof.Position) });
        }
        catch (NotSupportedException)
        {
            throw new RpcException(RpcCode.OverLimit, $"The proof is larger than {Words.Size(MaxProofBytes)}. Narrow the range, or fetch it from /proof.");
        }
    }
}
