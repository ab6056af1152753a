using System.Security.Cryptography;
using EdgeNode.Chain;

namespace EdgeNode.Network.Messages;

/// <summary>A ping or a pong: height, time and nonce. NeoGo does not repeat the nonce, so it is not compared.</summary>
internal static class PingMessage
{
    /// <summary>We state height 0, having no blocks to offer.</summary>
    public static Frame Ours(Command command) => new(command, writer =>
    {
        writer.WriteUInt32(0);
        WriteTimeAndNonce(writer);
    });

    public static uint ReadHeight(ref WireReader reader)
    {
        uint height = reader.ReadUInt32();
        reader.ReadBytes(2 * sizeof(uint));
        return height;
    }

    public static void WriteTimeAndNonce(WireWriter writer)
    {
        writer.WriteUInt32((uint)DateTimeOffset.UtcNow.ToUnixTimeSeconds());
        writer.WriteBytes(RandomNumberGenerator.GetBytes(sizeof(uint)));
    }
}
