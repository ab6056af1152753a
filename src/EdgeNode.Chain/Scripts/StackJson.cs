using System.Globalization;
using System.Text.Json.Nodes;
using Neo.VM.Types;
using Array = Neo.VM.Types.Array;
using Boolean = Neo.VM.Types.Boolean;

namespace EdgeNode.Chain.Scripts;

/// <summary>Stack items in the JSON that nodes use. Items can share parts or hold themselves, so what is past a limit is marked as left out.</summary>
internal sealed class StackJson
{
    public const int MaxDepth = 16;
    public const int MaxBytes = 4 << 20;

    private const int BytesPerItem = 256;

    private int bytesLeft = MaxBytes;

    /// <summary>The bottom of the stack comes first.</summary>
    public static JsonArray Of(IEnumerable<StackItem> stack) => new StackJson().List(stack, 0);

    private JsonArray List(IEnumerable<StackItem> items, int depth) => new([.. items.Select(item => Write(item, depth))]);

    private JsonObject Write(StackItem item, int depth)
    {
        var json = new JsonObject { ["type"] = item.Type.ToString() };
        bytesLeft -= BytesPerItem + (item is ByteString or Neo.VM.Types.Buffer ? item.GetSpan().Length : 0);
        if (bytesLeft < 0 || (depth == MaxDepth && item is CompoundType))
        {
            (json["leftOut"], bytesLeft) = (true, Math.Max(bytesLeft, -1));
        }
        else if (!item.IsNull)
        {
            json["value"] = item switch
            {
                Boolean => item.GetBoolean(),
                Integer => item.GetInteger().ToString(CultureInfo.InvariantCulture),
                Pointer pointer => pointer.Position,
                Array array => List(array, depth + 1),
                Map map => new JsonArray([.. map.Select(pair => new JsonObject { ["key"] = Write(pair.Key, depth + 1), ["value"] = Write(pair.Value, depth + 1) })]),
                _ => Convert.ToBase64String(item.GetSpan()),
            };
        }

        return json;
    }
}
