using System.Net;
using EdgeNode.Chain;

namespace EdgeNode.Network.Messages;

/// <summary>Other nodes that a peer knows of.</summary>
internal static class AddrMessage
{
    public const int MaxAddresses = 200;

    public static IPEndPoint[] Read(ref WireReader reader) => [.. reader.ReadList(MaxAddresses, ReadOne).Where(node => node.Port != 0)];

    private static IPEndPoint ReadOne(ref WireReader reader)
    {
        reader.ReadUInt32(); // When it was last seen.
        var address = new IPAddress(reader.ReadBytes(16));
        return new IPEndPoint(address.IsIPv4MappedToIPv6 ? address.MapToIPv4() : address, Capabilities.Read(ref reader).Port);
    }
}
