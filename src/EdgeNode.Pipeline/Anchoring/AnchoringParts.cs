namespace EdgeNode.Pipeline.Anchoring;

/// <summary>Gives a node its own way to the chain.</summary>
internal static class AnchoringParts
{
    public static void AddTo(Node node) => _ = node;
}
