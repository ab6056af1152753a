using System.Text;
using EdgeNode.Chain.Inspection;

namespace EdgeNode.Chain.Tests.Data;

public sealed class RealDataTests
{
    public static TheoryData<string, int> Files => new()
    {
        { "mainnet-0-999.acc", 1000 }, { "mainnet-block-1000.hex", 1 }, { "mainnet-block-1.json", 1 },
        { "mainnet-block-2968580.json", 1 }, { "mainnet-headers-sparse.jsonl", 123 }, { "transactions.json", 4 },
    };

    [Fact]
    public void MainNet_blocks_0_to_1000_verify_from_the_built_in_genesis()
    {
        Block[] blocks = [.. Read("mainnet-0-999.acc").Concat(Read("mainnet-block-1000.hex")).Select(item => (Block)item.Value)];
        var trust = new ValidatorTrust(NetworkFile.MainNet);

        Assert.Equal(NetworkFile.MainNet.TrustedHeader.ToArray(), blocks[0].Header.ToArray());
        Assert.All(blocks.Zip(blocks.Skip(1)), pair =>
        {
            (Header parent, Block block) = (pair.First.Header, pair.Second);
            Assert.Equal((Verdict.Valid, parent.Hash, parent.Index + 1, true), (trust.Learn(block.Header), block.Header.Previous, block.Header.Index, block.MatchesMerkleRoot));
        });
        Assert.Equal("0xe31ad93809a2ac112b066e50a72ad4883cf9f94a155a7dea2f05e69417b2b9aa", blocks[1000].Header.Hash.ToString());
        Assert.False(new ValidatorTrust(NetworkFile.TestNet).Check(blocks[1].Header).IsValid);
    }

    [Theory]
    [MemberData(nameof(Files))]
    public async Task Inspect_accepts_everything(string file, int items)
    {
        var json = (await EdgeNodeAsync("chain", "inspect", Repository.SharedData($"neo/{file}"), "--json")).Expect().Json;
        Assert.Equal((true, false, items), ((bool)json["valid"]!, (bool)json["tiedToTrustRoot"]!, json["items"]?.AsArray().Count ?? 1));
    }

    [Theory]
    [MemberData(nameof(Files))]
    public void Each_is_refused_once_a_bit_is_changed(string file, int items)
    {
        var random = new Random(items);
        List<InspectedItem> inspected = Read(file);
        Assert.Equal(items, inspected.Count);
        foreach (byte[] bytes in inspected.Select(item => Bytes(item.Value)))
        {
            // A small file has every byte changed in turn, and a large one a byte of each item.
            foreach (int at in items < 10 ? Enumerable.Range(0, bytes.Length) : [random.Next(bytes.Length)])
            {
                byte[] altered = [.. bytes];
                altered[at] ^= (byte)(1 << random.Next(8));
                Assert.False(Holds(altered), $"It holds with byte {at} changed: {Convert.ToHexString(altered)}");
            }
        }
    }

    [Theory]
    [InlineData("\"size\": 1724", "\"size\": 1725")]
    [InlineData("\"time\": 1676369532387", "\"time\": 1676369532388")]
    [InlineData("0x02291714", "0x02291715")]
    [InlineData("0x143fdd31", "0x143fdd32")]
    [InlineData("\"997775\"", "\"997776\"")]
    [InlineData("\"CalledByEntry\"", "\"Global\"")]
    public void A_nodes_JSON_is_refused_once_a_field_is_changed(string from, string to)
    {
        string json = File.ReadAllText(Repository.SharedData("neo/mainnet-block-2968580.json"));
        Assert.True(Holds(Encoding.UTF8.GetBytes(json)));
        Assert.False(Holds(Encoding.UTF8.GetBytes(json.Replace(from, to, StringComparison.Ordinal))));
    }

    private static List<InspectedItem> Read(string file) => InspectedItem.ReadAll(File.ReadAllBytes(Repository.SharedData($"neo/{file}")), kind: null);

    private static byte[] Bytes(object value) => value switch { Header header => header.ToArray(), Block block => block.ToArray(), _ => ((Transaction)value).ToArray() };

    private static bool Holds(byte[] file)
    {
        try
        {
            return InspectionResult.Of(InspectedItem.ReadAll(file, kind: null), [NetworkFile.MainNet, NetworkFile.TestNet]).Single().Verdict.IsValid;
        }
        catch (FormatException)
        {
            return false;
        }
    }
}
