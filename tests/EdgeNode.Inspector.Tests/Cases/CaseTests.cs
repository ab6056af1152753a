using System.Text.Json.Nodes;

namespace EdgeNode.Inspector.Tests;

public sealed class CaseTests
{
    public static TheoryData<string> Names => [.. ProofCases.All.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public async Task The_command_gives_the_right_answer(string name)
    {
        ProofCase tried = ProofCases.All[name].Value;
        using var files = new TempFolder();
        File.WriteAllBytes(files["proof"], tried.Proof);
        string[] arguments =
        [
            "verify", files["proof"], "--network", files.Write("network.json", tried.Network.ToJson()),
            .. tried.Rules.Select(rule => rule.Value.Length == 0 ? $"--{rule.Key}" : $"--{rule.Key}={rule.Value}"),
        ];
        (int status, string opening) = tried.Outcome switch
        {
            CaseOutcome.WithinLimits => (0, "AUTHENTIC AND WITHIN LIMITS: "),
            CaseOutcome.RuleBroken => (1, "AUTHENTIC, BUT "),
            CaseOutcome.ProofRefused => (1, "REFUSED: "),
            _ => (2, ""),
        };

        Outcome outcome = (await Child.RunAsync(Repository.EdgeNode, arguments)).Expect(status);
        string firstLine = (outcome.Output + outcome.Errors).Split('\n')[0];
        Assert.StartsWith(opening, outcome.Output);
        Assert.Equal(tried.Outcome == CaseOutcome.RuleRefused, outcome.Output.Length == 0);
        Assert.All(tried.FirstLine, text => Assert.True(firstLine.Contains(text, StringComparison.Ordinal), firstLine));
        Assert.All(tried.Report, text => Assert.True(outcome.Output.Contains(text, StringComparison.Ordinal), outcome.Output));
        if (tried.Outcome is CaseOutcome.WithinLimits or CaseOutcome.RuleBroken)
        {
            JsonNode json = (await Child.RunAsync(Repository.EdgeNode, [.. arguments, "--json"])).Expect(status).Json;
            Assert.Equal(tried.IsComplete, (bool)json["complete"]!);
            Assert.Equal(tried.Broken, json["rules"]!.AsArray().Where(rule => !(bool)rule!["met"]!).Select(rule => $"{rule!["kind"]}"));
            Assert.Equal(tried.Warnings, json["warnings"]!.AsArray().Select(warning => $"{warning!["kind"]}"));
        }
    }
}
