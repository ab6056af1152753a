using EdgeNode.Chain;

namespace EdgeNode.Network.Messages;

/// <summary>Hashes of one type: the payload of getdata and notfound.</summary>
internal sealed record Inventory(byte Type, IReadOnlyList<Hash256> Hashes)
{
    public const int MaxHashes = 500;

    /// <summary>With the frame around them they take 1,191 bytes, which fit the smallest packet that IPv6 allows.</summary>
    public const int HashesPerPacket = 37;

    public static Inventory Read(ref WireReader reader) => new(reader.ReadByte(), reader.ReadList(MaxHashes, static (ref from) => from.ReadHash256()));

    public IEnumerable<Frame> Frames(Command command) => Hashes.Chunk(HashesPerPacket).Select(batch => new Frame(command, writer =>
    {
        writer.WriteByte(Type);
        writer.WriteList(batch, static (hash, to) => to.WriteHash256(hash));
    }));
}
