using System.Text.Json.Nodes;
using EdgeNode.Pipeline;
using EdgeNode.Web.Queries;

namespace EdgeNode.Web.Rpc;

/// <summary>The methods that Neo's nodes do not have: about the node itself, and what it has recorded.</summary>
internal sealed class NodeMethods(Node node, Lanes lanes)
{
    public const int MaxProofBytes = 512 << 10;

    public Method[] All =>
    [
        new("getstatus", [], (_, cancel) => lanes.Status.RunAsync(Status, cancel)),
        Query("getstreams", ["device"], (given, _) => Json.Of(new JsonArray([.. node.Store.Streams(Selection.DeviceOf(node.Store, given))
            .Where(stream => stream.Sealed.Rows + stream.Open.Rows > 0).Select(StoreReport.ToJson)]))),
        Query("getreadings", ["stream", "from", "to", "limit", "cursor", "device"], (given, cancel) => ReadingPage.Read(new Selection(node.Store, given), given, cancel)),
        Query("getseries", ["stream", "from", "to", "step", "channels", "device"], (given, cancel) => Series.Read(new Selection(node.Store, given), given, cancel)),
        Query("getanchors", ["stream", "from", "to", "limit", "cursor", "device"], (given, cancel) => AnchorPage.Read(new Selection(node.Store, given), given, cancel)),
        Query("getproof", Proving.Parameters, Proof),
    ];

    private Method Query(string name, string[] parameters, Func<Arguments, CancellationToken, byte[]> answer) => new(name, parameters, (given, cancel) => lanes.Queries.RunAsync(
        () =>
        {
            if (Selection.DeviceOf(node.Store, given) == node.Store.Device)
            {
                node.Recorder.TrySync();
            }

            return answer(given, cancel);
        },
        cancel));

    private byte[] Status()
    {
        Status status = node.GetStatus();
        JsonObject json = status.ToJson();
        json["version"] = Product.Version;
        json["lines"] = new JsonArray([.. status.Lines.Select(line => new JsonObject { ["label"] = line.Label, ["text"] = line.Text })]);
        return Json.Of(json);
    }

    private byte[] Proof(Arguments given, CancellationToken cancel)
    {
        Prover prover = Proving.Prepare(node, given);
        byte[] room = new byte[MaxProofBytes];
        using var proof = new MemoryStream(room);
        try
        {
            JsonObject json = prover.Summary(prover.WriteTo(proof, cancel));
            json["proof"] = Convert.ToBase64String(room, 0, (int)proof.Position);
            return Json.Of(json);
        }
        catch (NotSupportedException)
        {
            throw new RpcException(RpcCode.OverLimit, $"The proof is larger than {Words.Size(MaxProofBytes)}. Narrow the range, or fetch it from /proof.");
        }
    }
}
