namespace EdgeNode.Pipeline.Anchoring;

/// <summary>Gives a node its own way to the chain.</summary>
internal static class AnchoringParts
{
    public static void AddTo(Node node)
    {
        if (node.Settings.Network is not { } network)
        {
            return;
        }

        ChainLink link = node.Add(new ChainLink(node.Store, network, node.Log));
        if (!node.Settings.Anchor.ViaMqtt)
        {
            node.Add(new Anchorer(node, link));
        }
    }
}
