using System.Text.Json.Nodes;

namespace EdgeNode.Chain.Tests.Data;

public sealed class NetworkFileTests
{
    [Theory]
    [InlineData("mainnet", "0x1f4d1defa46faa5e7b9b8d3f79a06bec777d7c26c4aa5f6f5899a291daa87c15")]
    [InlineData("testnet", "0x9d3276785e7306daf59a3f3b9e31912c095598bbfb8a4476b821b0e59be4c57a")]
    public void A_built_in_network_has_its_real_genesis_and_survives_a_file(string name, string genesis)
    {
        string json = NetworkFile.BuiltIn(name)!.ToJson();
        Assert.Equal((genesis, json), (NetworkFile.Parse(json).TrustedHash.ToString(), NetworkFile.Parse(json).ToJson()));
    }

    [Theory]
    [InlineData("version", "2", "Upgrade")]
    [InlineData("magic", "4294967296", "'magic' must be a number")]
    [InlineData("name", "\"a\\u001b[2J\"", "'name' must be")]
    [InlineData("peers", "[\"no-port\"]", "'peers[0]' must be host:port")]
    [InlineData("peer", "[]", "'peer' is not one of its keys")]
    [InlineData("rpc", "\"ftp://localhost\"", "http or https")]
    [InlineData("fees", "{\"feePerByte\": 1}", "'fees.execFeeFactor' is missing")]
    [InlineData("trustedHeader", "null", "'trustedHeader' is missing")]
    public void A_bad_file_is_refused_with_the_key(string key, string value, string cause)
    {
        JsonNode file = JsonNode.Parse(new PaperChain(0).Network().ToJson())!;
        file[key] = JsonNode.Parse(value);
        Says(cause, Assert.Throws<FormatException>(() => NetworkFile.Parse(file.ToJsonString())).Message);
    }

    [Theory]
    [InlineData("{\n  \"name\": \"plant\",\n  \"magic\": 1234567,\n}\n", "a comma stands before the closing bracket on line 4.")]
    [InlineData("{\n  \"name\": \"plant\"\n  \"magic\": 1234567\n}\n", "the JSON has a mistake on line 3.")]
    public void A_mistake_in_the_JSON_is_named_with_its_line_counted_from_1(string json, string cause) =>
        Assert.Equal($"Not a valid network file: {cause}", Assert.Throws<FormatException>(() => NetworkFile.Parse(json)).Message);

    [Fact]
    public void The_hash_that_people_compare_must_be_that_of_the_trusted_header()
    {
        JsonNode file = JsonNode.Parse(new PaperChain(0).Network().ToJson())!;
        file["trustedHeader"]!["hash"] = NetworkFile.MainNet.TrustedHash.ToString();
        Says("another index or hash", Assert.Throws<FormatException>(() => NetworkFile.Parse(file.ToJsonString())).Message);
    }
}
