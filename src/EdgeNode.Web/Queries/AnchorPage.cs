using EdgeNode.Proofs;
using EdgeNode.Storage;
using EdgeNode.Web.Rpc;

namespace EdgeNode.Web.Queries;

/// <summary>One page of the earliest anchors that cover some readings, oldest first.</summary>
internal static class AnchorPage
{
    public const int DefaultLimit = 100;
    public const int MaxLimit = 1_000;

    public static byte[] Read(Selection selection, Arguments given, CancellationToken cancel)
    {
        long limit = given.Whole("limit", 1, MaxLimit) ?? DefaultLimit;
        List<ReceiptFacts> anchors = [];
        Head? covered = null;
        string? next = null;
        foreach (BatchEntry batch in selection.Sealed.Skip(given.Text("cursor") is { } place ? selection.IndexOf(place) : 0).Where(selection.IsAnchored))
        {
            cancel.ThrowIfCancellationRequested();
            if (covered?.Log == batch.Log && batch.Position < covered.Size)
            {
                continue;
            }

            if (anchors.Count == limit)
            {
                next = Selection.PlaceOf(batch);
                break;
            }

            if (selection.Store.ReceiptCovering(batch.Log, batch.Position) is { } receipt)
            {
                anchors.Add(Json.Describe(receipt));
                covered = receipt.Head;
            }
        }

        return Json.Serialize(new AnchorList(anchors, next));
    }
}
