using EdgeNode.Chain;

namespace EdgeNode.Network.Messages;

/// <summary>What a node says that it offers. A part that it does not offer is 0.</summary>
internal readonly record struct Capabilities(ushort Port, uint Height, bool IsArchival)
{
    public const int MaxCount = 32;
    public const int MaxUnknownBytes = 1024;

    private const byte TcpServer = 0x01;
    private const byte WebSocketServer = 0x02;
    private const byte FullNode = 0x10;
    private const byte ArchivalNode = 0x11;

    public static Capabilities Read(ref WireReader reader)
    {
        Capabilities found = default;
        for (int left = reader.ReadCount(MaxCount); left > 0; left--)
        {
            switch (reader.ReadByte())
            {
                case TcpServer:
                    found = found with { Port = reader.ReadUInt16() };
                    break;
                case WebSocketServer:
                    reader.ReadUInt16();
                    break;
                case FullNode:
                    found = found with { Height = reader.ReadUInt32() };
                    break;
                case ArchivalNode:
                    reader.ReadVarBytes(MaxUnknownBytes);
                    found = found with { IsArchival = true };
                    break;
                default:
                    reader.ReadVarBytes(MaxUnknownBytes);
                    break;
            }
        }

        return found;
    }
}
