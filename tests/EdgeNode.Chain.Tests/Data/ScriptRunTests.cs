using System.Text.Json.Nodes;
using EdgeNode.Chain.Scripts;
using Neo.VM;

namespace EdgeNode.Chain.Tests.Data;

public sealed class ScriptRunTests
{
    // Trimming can leave the VM with no instructions, so only the published binary can show that it has them.
    [Fact]
    public async Task The_published_binary_ends_in_the_stated_state_on_the_VMs_own_cases()
    {
        Assert.SkipUnless(Prerequisite.IsFullRun, "EDGENODE_BINARY does not name a published binary.");
        var cases = Directory.EnumerateFiles(Repository.SharedData("neovm/Tests"), "*.json", SearchOption.AllDirectories)
            .SelectMany(file => JsonNode.Parse(File.ReadAllText(file))!["tests"]!.AsArray().Select(test => (
                Name: $"{Path.GetFileName(file)}: {test!["name"]}",
                Hex: string.Concat(test["script"]!.AsArray().GetValues<string>().Select(Assemble)),
                Result: test["steps"]!.AsArray()[^1]!["result"]!)))
            .Where(one => (string?)one.Result["state"] is "HALT" or "FAULT")
            .Where(one => !one.Hex.Contains("4177777777", StringComparison.Ordinal) && !one.Hex.Contains("41deaddead", StringComparison.Ordinal)).ToList();

        Assert.InRange(cases.Count, 650, 778);
        foreach ((string name, string hex, JsonNode result) in cases)
        {
            using Child run = Child.Start(Repository.EdgeNode, "script", "run", "-", "--json");
            await run.Input.WriteAsync(hex);
            Outcome outcome = await run.FinishAsync();
            bool halts = (string?)result["state"] == "HALT";
            Assert.Equal((name, (string?)result["state"], halts ? 0 : 1), (name, (string?)outcome.Json["state"], outcome.Status));
            Assert.True(!halts || result["resultStack"] is not JsonArray stack || stack.Count == outcome.Json["stack"]!.AsArray().Count, name);
        }
    }

    [Fact]
    public async Task It_reports_state_stack_and_gas() => Assert.Equal(
        """{"state":"HALT","stack":[{"type":"Integer","value":"1"},{"type":"Integer","value":"5"}],"gas":0.0000033,"fault":null}""",
        (await EdgeNodeAsync("script", "run", "1112139e", "--json")).Expect().Json.ToJsonString());

    [Fact]
    public async Task A_signature_is_checked_against_the_message_given()
    {
        Witness witness = KeyPair.Generate().Sign([1, 2, 3]);
        async Task<bool> HoldsAsync(string message) => (bool)(await EdgeNodeAsync(
            "script", "run", Convert.ToHexString([.. witness.Invocation, .. witness.Verification]), "--message", message, "--json")).Expect().Json["stack"]![0]!["value"]!;

        Assert.Equal((true, false), (await HoldsAsync("010203"), await HoldsAsync("010204")));
    }

    [Theory]
    [InlineData("2200", 1, "GAS allowed")]
    [InlineData("419bf667ce", 1, "System.Storage.GetContext")]
    [InlineData("12139", 2, "pairs of hex digits")]
    public async Task It_says_why_a_script_does_not_halt(string hex, int status, string cause)
    {
        Outcome outcome = (await EdgeNodeAsync("script", "run", hex, "--max-gas", "0.01")).Expect(status);
        Says(cause, outcome.Output + outcome.Errors);
    }

    [Fact]
    public void An_array_that_holds_itself_is_shown_to_a_limit()
    {
        using var machine = new ScriptMachine(null, Prices.MaxWitnessUnits);
        Assert.Equal(VMState.HALT, machine.Run([(byte)OpCode.NEWARRAY0, (byte)OpCode.DUP, (byte)OpCode.DUP, (byte)OpCode.APPEND]));
        Says("\"leftOut\":true", StackJson.Of(machine.ResultStack).ToJsonString());
    }

    private static string Assemble(string word) =>
        word.StartsWith("0x", StringComparison.Ordinal) ? word[2..].ToLowerInvariant() : Convert.ToHexStringLower([(byte)Enum.Parse<OpCode>(word)]);
}
