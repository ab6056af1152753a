using System.Text;
using System.Text.Json.Nodes;
using EdgeNode.Chain.Scripts;
using Neo.Extensions;

namespace EdgeNode.Chain.Tests.Data;

public sealed class InspectTests : IDisposable
{
    private readonly TempFolder files = new();

    [Theory]
    [InlineData("binary")]
    [InlineData("hex")]
    [InlineData("base64")]
    [InlineData("json")]
    [InlineData("reply")]
    public async Task Every_scope_rule_and_attribute_is_read_in_each_form(string form)
    {
        Theirs.Transaction theirs = Reference.EveryFeature();
        string verbose = theirs.ToJson(Reference.Settings).ToString();
        byte[] wire = theirs.ToArray();

        JsonNode json = (await InspectAsync(form == "binary" ? wire : Encoding.Unicode.GetPreamble().Concat(Encoding.Unicode.GetBytes(form switch
        {
            "hex" => $"0x{string.Join("\r\n", Convert.ToHexString(wire).Chunk(64).Select(line => new string(line)))}\r\n",
            "base64" => Convert.ToBase64String(wire, Base64FormattingOptions.InsertLineBreaks),
            "json" => verbose,
            _ => $$"""{"jsonrpc":"2.0","id":1,"result":"{{Convert.ToBase64String(wire)}}"}""",
        })).ToArray(), "--json")).Expect().Json;

        Assert.Equal((theirs.Hash.ToString(), true), ((string?)json["hash"], (bool)json["valid"]!));
        Assert.True(JsonNode.DeepEquals(JsonNode.Parse(verbose), json["decoded"]), $"{verbose}\n{json["decoded"]!.ToJsonString()}");
    }

    [Fact]
    public async Task A_witness_that_needs_chain_state_is_not_checkable_and_never_valid()
    {
        Outcome outcome = (await InspectAsync(AnyTransaction(1).ToArray(), "--json")).Expect(1);
        Assert.Equal((false, false), ((bool)outcome.Json["valid"]!, (bool)outcome.Json["checkable"]!));
    }

    [Fact]
    public async Task A_handover_holds_only_beside_a_header_that_names_its_signers()
    {
        var chain = new PaperChain(100, index => (int)index / 10);
        byte[] Lines(params uint[] indexes) => Encoding.ASCII.GetBytes(string.Concat(indexes.Select(index => $"\"{Convert.ToHexString(chain.HeaderAt(index).ToArray())}\"\n")));

        Assert.StartsWith("NOT CHECKABLE: header", (await InspectAsync(Lines(20))).Expect(1).Output, StringComparison.Ordinal);
        Says("no trust root", (await InspectAsync(Lines(19, 20))).Expect().Output);
    }

    [Fact]
    public async Task The_disassembly_names_system_calls_and_native_contracts()
    {
        Assert.Equal(
            [
                "0000 NEWARRAY0", "0001 PUSH15", "0002 PUSHDATA1 73796d626f6c \"symbol\"",
                "0010 PUSHDATA1 cf76e28bd0062c4a478ee35561011319f3cfa4d2 (GasToken)", "0032 SYSCALL System.Contract.Call",
            ],
            (await InspectAsync(new ScriptBuilder().Call(NativeContracts.Gas, "symbol").ToArray(), "--as", "script", "--json")).Expect().Json["disassembly"]!.AsArray().GetValues<string>());
        Says("(not an instruction) 0c05", (await InspectAsync("110c05"u8.ToArray(), "--as", "script")).Expect(1).Output);
    }

    [Theory]
    [InlineData("", "empty")]
    [InlineData("hello there!", "not a header, a block or a transaction")]
    [InlineData("{\"nonce\": }", "not valid JSON")]
    [InlineData("{\"version\": 0, \"nonce\": -1}", "'nonce' must be a number")]
    public async Task Anything_else_is_bad_input(string text, string cause) => Says(cause, (await InspectAsync(Encoding.UTF8.GetBytes(text))).Expect(2).Errors);

    public void Dispose() => files.Dispose();

    private Task<Outcome> InspectAsync(byte[] content, params string[] options)
    {
        File.WriteAllBytes(files["item"], content);
        return EdgeNodeAsync(["chain", "inspect", files["item"], "--network", files.Write("network.json", new PaperChain(0).Network().ToJson()), .. options]);
    }
}
