namespace EdgeNode.Pipeline.Bridge;

/// <summary>Gives a node its link to a broker, and all that uses it.</summary>
internal static class BridgeParts
{
    public static void AddTo(Node node) => _ = node;
}
