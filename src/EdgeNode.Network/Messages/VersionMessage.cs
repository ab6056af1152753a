using EdgeNode.Chain;

namespace EdgeNode.Network.Messages;

/// <summary>The first message of each side.</summary>
internal readonly record struct VersionMessage(uint Magic, Capabilities Offers)
{
    public const int MaxAgentBytes = 1024;

    /// <summary>Ours names no capability. A C# node then announces nothing. NeoGo announces every block and consensus message all the same.</summary>
    public static Frame Ours(uint magic) => new(Command.Version, writer =>
    {
        writer.WriteUInt32(magic);
        writer.WriteUInt32(0);
        PingMessage.WriteTimeAndNonce(writer);
        writer.WriteString("/EdgeNode/");
        writer.WriteCount(0);
    });

    public static VersionMessage Read(ref WireReader reader)
    {
        uint magic = reader.ReadUInt32();
        reader.ReadBytes(3 * sizeof(uint)); // Version, time and nonce.
        reader.ReadVarBytes(MaxAgentBytes);
        return new VersionMessage(magic, Capabilities.Read(ref reader));
    }
}
