using EdgeNode.Chain;
using EdgeNode.Proofs;

namespace EdgeNode.Storage.Archive;

/// <summary>A whole chunk: its leaves' positions in the log, and the nodes that its last leaf completed, from the chunk's own upwards.</summary>
internal sealed record TreeChunk(List<long> Positions, List<TreeNode> Nodes)
{
    public static TreeChunk Read(ref WireReader reader) => new(TreeState.ReadPositions(ref reader), reader.ReadAll(TreeNode.Read));

    public void Write(WireWriter writer)
    {
        TreeState.WritePositions(writer, Positions);
        writer.WriteList(Nodes, (node, to) => node.Write(to));
    }
}
