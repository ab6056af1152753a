using System.Text.Json;
using EdgeNode.Chain;

namespace EdgeNode.Proofs.Tests;

public sealed class MerkleTreeTests
{
    [Fact]
    public void The_98_published_inclusion_cases_give_their_stated_results() => CheckCases("inclusion", test =>
        MerkleTree.RootFromInclusion(Hash(test, "leafHash"), Size(test, "leafIdx"), Size(test, "treeSize"), Path(test)) == Hash(test, "root")
        && test.GetProperty("leafHash").GetBytesFromBase64().Length == Hash256.Size);

    [Fact]
    public void The_98_published_consistency_cases_give_their_stated_results() => CheckCases("consistency", test =>
        MerkleTree.IsConsistent(Size(test, "size1"), Hash(test, "root1"), Size(test, "size2"), Hash(test, "root2"), Path(test)));

    [Fact]
    public void The_empty_log_and_the_empty_leaf_have_the_hashes_of_RFC_6962()
    {
        Assert.Equal("e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855", Convert.ToHexStringLower(new Frontier().Root.AsSpan()));
        Assert.Equal("6e340b9cffb37a989ca544e6bb780a2c78901d3fb33738768511a30617afa01d", Convert.ToHexStringLower(MerkleTree.LeafHash([]).AsSpan()));
    }

    [Fact]
    public void A_frontier_has_the_recursively_defined_root_wherever_its_leaves_are_replaced_by_subtrees()
    {
        Hash256[] leaves = [.. Enumerable.Range(0, 40).Select(i => MerkleTree.LeafHash([(byte)i]))];
        for (int size = 1; size <= leaves.Length; size++)
        {
            for (int shown = 0; shown < size; shown++)
            {
                var frontier = new Frontier();
                foreach ((int level, long last) in Frontier.Cover(0, shown).Append((0, shown)).Concat(Frontier.Cover(shown + 1, size)))
                {
                    frontier.Append(new Subtree(level, Root(leaves.AsSpan((int)last + 1 - (1 << level), 1 << level))));
                }

                Assert.Equal(Root(leaves.AsSpan(0, size)), frontier.Root);
                Assert.Equal(frontier.Root, WireReader.Whole(WireWriter.ToArray(frontier.Write), Frontier.Read, "frontier").Root);
            }
        }
    }

    [Fact]
    public void Every_head_of_an_anchor_gets_a_receipt_that_holds_for_it_alone()
    {
        var chain = new MadeUpChain();
        KeyPair key = KeyPair.Generate();
        Head[] heads = [.. Enumerable.Range(1, 11).Select(size => Head.Sign(key, LogId.New(key.ScriptHash), size, default))];
        IReadOnlyList<Receipt> receipts = chain.Anchor(heads, 0);
        Assert.True(receipts[0].Anchor.Carries(Root([.. heads.Select(head => head.LeafHash)])));
        for (int i = 0; i < heads.Length; i++)
        {
            Receipt receipt = WireReader.Whole(receipts[i].ToBytes(), Receipt.Read, "receipt");
            receipt.Check(new ValidatorTrust(chain.Network));
            Assert.Throws<ProofException>(() => (receipt with { Head = heads[(i + 1) % heads.Length] }).Check(new ValidatorTrust(chain.Network)));
        }
    }

    private static Hash256 Root(ReadOnlySpan<Hash256> leaves)
    {
        int left = (int)System.Numerics.BitOperations.RoundUpToPowerOf2((uint)leaves.Length) / 2;
        return leaves.Length == 1 ? leaves[0] : Hash256.Of([1, .. Root(leaves[..left]).AsSpan(), .. Root(leaves[left..]).AsSpan()]);
    }

    private static void CheckCases(string folder, Func<JsonElement, bool> accepts)
    {
        string[] files = Directory.GetFiles(Repository.SharedData($"merkle/{folder}"), "*.json", SearchOption.AllDirectories);
        Assert.Equal(98, files.Length);
        Assert.All(files, file =>
        {
            JsonElement test = JsonElement.Parse(File.ReadAllText(file));
            Assert.Equal(!test.GetProperty("wantErr").GetBoolean(), accepts(test));
        });
    }

    private static ulong Size(JsonElement test, string name) => test.GetProperty(name).GetUInt64();

    private static Hash256 Hash(JsonElement test, string name) => Hash(test.GetProperty(name));

    // Some cases hold short strings in place of hashes. Hashing them keeps equal ones equal and others apart.
    private static Hash256 Hash(JsonElement text) =>
        (text.ValueKind == JsonValueKind.Null ? [] : text.GetBytesFromBase64()) is var bytes && bytes.Length == Hash256.Size ? new Hash256(bytes) : Hash256.Of(bytes);

    private static Hash256[] Path(JsonElement test) =>
        test.GetProperty("proof") is { ValueKind: JsonValueKind.Array } path ? [.. path.EnumerateArray().Select(Hash)] : [];
}
