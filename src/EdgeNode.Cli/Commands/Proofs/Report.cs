using System.Text.Json.Nodes;
using EdgeNode.Chain;
using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Formats.Export;
using EdgeNode.Proofs;

namespace EdgeNode.Cli.Commands;

/// <summary>What <c>verify</c> says of an authentic proof. That it is authentic and that it meets the rules are two answers, always.</summary>
internal sealed class Report(Findings findings, bool deviceWasGiven)
{
    private readonly Proof proof = findings.Proof;
    private readonly Survey survey = findings.Survey;
    private readonly List<Judgement> judgements = Judgement.All(findings);

    public bool BreaksRule => judgements.Exists(judgement => !judgement.IsMet);

    private bool IsTestNet => proof.Network.Magic == NetworkFile.TestNet.Magic;

    private bool IsBuiltIn => NetworkFile.BuiltIn(proof.Network.Name) == proof.Network;

    private Stretch Covered => new(survey.Span.EarliestNanos, survey.Span.LatestNanos);

    private VerifiedAnchor EarliestAnchor => proof.Anchors.MinBy(anchor => anchor.TimeNanos)!;

    private VerifiedAnchor LatestAnchor => proof.Anchors.MaxBy(anchor => anchor.TimeNanos)!;

    public IEnumerable<string> Lines()
    {
        static string Fact(string name, string text) => $"{name,-17}{text}";
        static IEnumerable<string> Anchor(string name, VerifiedAnchor anchor) =>
        [
            Fact(name, $"{UnixNanos.Format(anchor.TimeNanos)} in block {anchor.Block.Index}"),
            Fact("  block", $"{anchor.Block.Hash}"),
            Fact("  transaction", $"{anchor.Transaction}"),
        ];

        NetworkFile network = proof.Network;
        string inInterval = findings.Rules.HasInterval ? $"; {survey.InInterval:N0} in the interval" : "";
        return
        [
            Answer(),
            .. judgements.Count == 0 ? [] : judgements.SelectMany(Lines).Prepend(""),
            "",
            Fact("Device", proof.Device.ToAddress()),
            Fact("Stream", proof.Stream),
            Fact("Interval covered", $"{Judgement.FromTo(Covered)} ({Covered.Length})"),
            Fact("Readings", $"{survey.Span.Rows:N0} in {Words.Batches(survey.Batches)}, under {Words.Count(proof.Anchors.Count, "anchor")}{inInterval}"),
            Fact("Channels", string.Join(", ", survey.Columns.Names(Columns.Label))),
            Fact("Longest gap", $"{findings.Gaps.Longest.Length} with every channel silent, from {UnixNanos.Format(findings.Gaps.Longest.StartNanos)}"),
            Fact("Greatest lag", survey.GreatestLag is { } lag ? $"{lag.Length} from the reading of {UnixNanos.Format(lag.StartNanos)} to its anchor" : "none"),
            .. Anchor("Earliest anchor", EarliestAnchor),
            .. LatestAnchor == EarliestAnchor ? [] : Anchor("Latest anchor", LatestAnchor),
            Fact("Trust root", $"{network.Name} ({(IsBuiltIn ? "built in" : "from the network file")}), magic {network.Magic}, block {network.TrustedIndex}"),
            Fact("  block", $"{network.TrustedHash}"),
            .. Warnings().Select(warning => Fact("Warning", warning.Text)),
            .. NotChecked().Select((text, i) => Fact(i == 0 ? "Not checked" : "", text)),
        ];
    }

    public JsonObject ToJson() => new()
    {
        ["authentic"] = true,
        ["rulesMet"] = judgements.Count == 0 ? null : !BreaksRule,
        ["answer"] = Answer(),
        ["device"] = proof.Device.ToAddress(),
        ["stream"] = proof.Stream,
        ["covered"] = Judgement.ToJson(Covered),
        ["readings"] = survey.Span.Rows,
        ["readingsInInterval"] = survey.InInterval,
        ["batches"] = survey.Batches,
        ["anchors"] = proof.Anchors.Count,
        ["channels"] = new JsonArray([.. survey.Columns.All.Select(channel => new JsonObject { ["name"] = channel.Name, ["unit"] = channel.Unit })]),
        ["longestGap"] = Judgement.ToJson(findings.Gaps.Longest),
        ["greatestLag"] = survey.GreatestLag is { } lag ? Judgement.ToJson(lag) : null,
        ["earliestAnchor"] = ToJson(EarliestAnchor),
        ["latestAnchor"] = ToJson(LatestAnchor),
        ["trustRoot"] = new JsonObject
        {
            ["name"] = proof.Network.Name,
            ["builtIn"] = IsBuiltIn,
            ["magic"] = proof.Network.Magic,
            ["block"] = proof.Network.TrustedIndex,
            ["blockHash"] = proof.Network.TrustedHash.ToString(),
        },
        ["rules"] = new JsonArray([.. judgements.Select(judgement => new JsonObject
        {
            ["kind"] = judgement.Kind,
            ["rule"] = judgement.Rule,
            ["met"] = judgement.IsMet,
            ["finding"] = judgement.Finding,
            ["breachCount"] = judgement.BreachCount,
            ["breaches"] = new JsonArray([.. judgement.Breaches.Select(breach => breach.Json)]),
        })]),
        ["warnings"] = new JsonArray([.. Warnings().Select(warning => new JsonObject { ["kind"] = warning.Kind, ["text"] = warning.Text })]),
        ["notChecked"] = new JsonArray([.. NotChecked().Select(text => JsonValue.Create(text))]),
    };

    private static JsonObject ToJson(VerifiedAnchor anchor) => new()
    {
        ["time"] = UnixNanos.Format(anchor.TimeNanos),
        ["block"] = anchor.Block.Index,
        ["blockHash"] = anchor.Block.Hash.ToString(),
        ["transaction"] = anchor.Transaction.ToString(),
    };

    private static IEnumerable<string> Lines(Judgement judgement) =>
    [
        $"{(judgement.IsMet ? "met" : "BROKEN"),-8}{judgement.Rule}: {judgement.Finding}",
        .. judgement.Breaches.Select(breach => $"          {breach.Line}"),
        .. judgement.Breaches.Any() && judgement.BreachCount - Breaches<Stretch>.MaxListed is > 0 and long more ? [$"          and {more:N0} more"] : Array.Empty<string>(),
    ];

    // The stream's name is the sender's to choose, so it has no place in the line that gives the answer.
    private string Answer()
    {
        int broken = judgements.Count(judgement => !judgement.IsMet);
        int warnings = Warnings().Count();
        string readings = $"{Words.Count(survey.Span.Rows, "reading")} verified{(IsTestNet ? " on TestNet" : "")}, unchanged since anchoring";
        return (broken > 0 ? $"AUTHENTIC, BUT {(broken == 1 ? "A RULE IS" : $"{broken} RULES ARE")} BROKEN: {readings}."
            : findings.Limits.Length > 0 ? $"AUTHENTIC AND WITHIN LIMITS: {readings}. Every rule given is met."
            : $"AUTHENTIC: {readings}. {(judgements.Count > 0 ? "Every rule given is met. " : "")}The values were not checked against any limit.")
            + (warnings > 0 ? $" See {Words.Count(warnings, "warning")} below." : "");
    }

    private IEnumerable<(string Kind, string Text)> Warnings()
    {
        (string Kind, Tally Tally, string Text)[] tallies =
        [
            ("datedAfterAnchor", survey.DatedAfterAnchor, "Readings are dated after their own anchor, so their times cannot be right"),
            ("unsyncedClock", survey[TimeOrigin.UnsyncedClock], "Readings were taken on an unsynced clock, so their times may be wrong"),
            ("zoneAssumed", survey[TimeOrigin.FileZoneAssumed], "Imported times had no zone and were taken as UTC"),
            ("zoneAssumed", survey[TimeOrigin.SenderZoneAssumed], "The sender's times had no zone and were taken as UTC"),
            ("newLog", survey.NewLogs, "The device began a new log, as after a restore, so readings just before that may be left out"),
        ];
        return
        [
            .. IsTestNet ? [("testNet", "The anchors are on TestNet, which is for trials and can be reset.")] : Array.Empty<(string, string)>(),
            .. tallies.Where(item => item.Tally.Count > 0)
                .Select(item => (item.Kind, $"{item.Text} ({item.Tally.Count:N0}, the first at {UnixNanos.Format(item.Tally.FirstNanos)}).")),
        ];
    }

    private IEnumerable<string> NotChecked()
    {
        yield return "that the sensor told the truth, or that nothing was altered before it was anchored";
        if (survey[TimeOrigin.File].Count + survey[TimeOrigin.FileZoneAssumed].Count > 0)
        {
            yield return "where the imported file came from: its times and values are its own word";
        }

        yield return "that the device kept no second record beside this one";
        yield return "that no quorum of validators, retired ones included, signed a false block";
        (bool Given, string Text)[] optional =
        [
            (deviceWasGiven, "that this is the device you expect (--device)"),
            (findings.Limits.Length > 0, "that the values are within limits (--expect)"),
            (findings.Rules.MaxGapNanos is not null, "that the gaps are acceptable (--max-gap)"),
            (findings.Rules.MaxLagNanos is not null, "that the readings were anchored promptly (--max-lag)"),
            (findings.Rules is { FromNanos: not null, ToNanos: not null }, "that the proof spans the time you care about (--from, --to)"),
        ];
        foreach ((_, string text) in optional.Where(item => !item.Given))
        {
            yield return text;
        }
    }
}
