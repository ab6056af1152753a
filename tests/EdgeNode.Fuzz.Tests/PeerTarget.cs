using EdgeNode.Chain;
using EdgeNode.Network.Messages;
using K4os.Compression.LZ4;

namespace EdgeNode.Fuzz.Tests;

/// <summary>A frame from a peer. Its witnesses are run, and a block must write back as it was read.</summary>
internal static class PeerTarget
{
    private const uint Magic = 0x7E57;

    public static IEnumerable<byte[]> Seeds()
    {
        var key = KeyPair.Generate();
        Header header = new MadeUpChain(Magic).HandOver();
        Transaction plain = new(1, 0, 1_000_000, 100, [new Signer(key.ScriptHash)], [], [0x40]);
        byte[] script = [0x57, 1, 0, 0x11, 0x12, 0x9E, 0x70, 0x68, 0x13, 0xB3, 0x40];
        Transaction scripted = new Transaction(2, 0, 0, 100, [new Signer(Hash160.Of(script))], [], [0x40]).WithWitnesses(new Witness([], script));
        byte[] block = new Block(header, [plain.SignedBy(key, Magic), scripted]).ToArray();
        byte[] packed = new byte[LZ4Codec.MaximumOutputSize(block.Length)];
        packed = [.. BitConverter.GetBytes(block.Length), .. packed.AsSpan(0, LZ4Codec.Encode(block, packed))];
        Frame[] frames =
        [
            VersionMessage.Ours(Magic),
            PingMessage.Ours(Command.Pong),
            new Inventory((byte)Command.Block, [header.Hash]).Frames(Command.GetData).Single(),
            new(Command.Addr, [1, .. new byte[4 + 10], 255, 255, 127, 0, 0, 1, 2, 1, 0x5D, 0x28, 0x10, 9, 0, 0, 0]),
            new(Command.Headers, [1, .. header.ToArray()]),
            new(Command.Block, block),
        ];
        return [.. frames.Select(frame => frame.ToArray()), [1, .. new Frame(Command.Block, packed).ToArray()[1..]]];
    }

    public static bool Read(byte[] input)
    {
        try
        {
            return Parse(Frame.ReadAsync(new MemoryStream(input), (_, _) => { }, default).GetAwaiter().GetResult()) is not null;
        }
        catch (EndOfStreamException)
        {
            return false;
        }
    }

    private static object? Parse(Frame frame) => frame.Command switch
    {
        Command.Version => frame.Parse(VersionMessage.Read),
        Command.Pong => frame.Parse(PingMessage.ReadHeight),
        Command.Addr => frame.Parse(AddrMessage.Read),
        Command.GetData => frame.Parse(Inventory.Read),
        Command.Headers => frame.Parse((ref reader) => reader.ReadList(2000, Header.Read)).Select(header => header.CheckWitness(Magic)).ToList(),
        Command.Block => Check(frame.Parse(Block.Read), frame.Payload),
        _ => null,
    };

    private static object Check(Block block, byte[] bytes)
    {
        Assert.Equal(bytes, block.ToArray());
        return (block.MatchesMerkleRoot, block.Transactions.Select(transaction => transaction.CheckWitnesses(Magic)).ToList());
    }
}
