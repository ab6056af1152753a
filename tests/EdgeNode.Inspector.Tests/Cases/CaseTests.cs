using System.Text.Json.Nodes;

namespace EdgeNode.Inspector.Tests;

public sealed class CaseTests(Chromium chromium)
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

    /// <summary>One tab serves all the cases, since opening one takes longer than a case.</summary>
    [Fact]
    public async Task The_page_gives_the_right_answer_in_every_case()
    {
        await using VerifierPage page = await VerifierPage.OpenAsync(chromium, networkPath: null);
        List<string> failures = [];
        foreach ((string name, Lazy<ProofCase> tried) in ProofCases.All)
        {
            await page.ForgetAsync();
            if (await Record.ExceptionAsync(() => CheckInPageAsync(page, tried.Value)) is { } failure)
            {
                failures.Add($"{name}: {failure.Message}");
            }
        }

        Assert.True(failures.Count == 0, string.Join('\n', failures));
    }

    private static async Task CheckInPageAsync(VerifierPage page, ProofCase tried)
    {
        using var files = new TempFolder();
        File.WriteAllBytes(files["proof"], tried.Proof);
        await page.TrustAsync(files.Write("network.json", tried.Network.ToJson()));
        await page.ChooseAsync(files["proof"]);
        bool takesRules = await page.Page.IsVisibleAsync("#rules");
        foreach ((string field, string text) in tried.Rules.Where(rule => takesRules && rule.Key != "complete"))
        {
            await page.TypeAsync(field, field is "from" or "to" && !text.Contains('T', StringComparison.Ordinal) ? $"{text}T00:00" : text);
        }

        string banner = await page.TextAsync("verdict");
        Assert.True(
            tried.OutcomeInBrowser switch
            {
                CaseOutcome.WithinLimits => banner.StartsWith("Authentic and within limits", StringComparison.Ordinal),
                CaseOutcome.RuleBroken => banner.StartsWith("Authentic, but ", StringComparison.Ordinal),
                CaseOutcome.RuleRefused => banner.StartsWith("Authentic. Rules not checked", StringComparison.Ordinal),
                _ => banner.StartsWith("Do not trust this file", StringComparison.Ordinal),
            },
            banner);
        string shown = await page.Page.InnerTextAsync("main");
        Assert.All(tried.Page, text => Assert.True(shown.Contains(text, StringComparison.Ordinal), shown));
        if (tried.Outcome is CaseOutcome.WithinLimits or CaseOutcome.RuleBroken)
        {
            string[][] parts = [.. (await page.VerdictAsync()).Split(", ").Skip(1).Select(part => part.Split(' '))];
            Assert.Equal(tried.IsComplete, !banner.Contains("NOT COMPLETE", StringComparison.Ordinal));
            Assert.Equal(tried.Broken.Union(tried.IsComplete ? [] : ["complete"]), parts.Where(part => part is [_, "false", _]).Select(part => part[0]));
            Assert.Equal(tried.Warnings.Except(["dayLeftOut"]), parts.Where(part => part.Length == 1).Select(part => part[0]));
            Assert.Equal(tried.Warnings.Contains("dayLeftOut"), await page.Page.IsVisibleAsync("#midnight"));
        }
    }
}
