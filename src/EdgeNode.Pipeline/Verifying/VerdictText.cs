using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Rules;

namespace EdgeNode.Pipeline.Verifying;

/// <summary>A verdict as <c>verify</c> prints it: the answer, the warnings, the rules, and then the record.</summary>
internal static class VerdictText
{
    private const int MaxEventsListed = 1000;

    public static IEnumerable<string> Lines(ProofVerdict verdict)
    {
        VerdictFacts facts = verdict.ToFacts();
        List<string> lines = [facts.Answer];
        void Section(IEnumerable<string> section) => lines.AddRange(section.Any() ? section.Prepend("") : []);

        Section(facts.Warnings.Select(warning => Fact("Warning", warning.Text)));
        Section(facts.Rules.SelectMany(judgement => Lines(judgement, withStream: facts.Streams.Count > 1)));
        Section([Fact("Device", facts.Device), .. verdict.Streams.SelectMany(Lines), .. Anchoring(facts)]);
        Section(facts.Events.Take(MaxEventsListed).Select(happened => Fact("Event", $"{happened.Time}  {happened.Type}: {happened.Text}")));
        lines.AddRange(facts.Events.Count > MaxEventsListed ? [Fact("", $"and {facts.Events.Count - MaxEventsListed:N0} more, which --json lists")] : []);
        Section(facts.NotChecked.Select((text, i) => Fact(i == 0 ? "Not checked" : "", text)));
        return lines;
    }

    private static string Fact(string name, string text) => $"{name,-17}{text}";

    private static IEnumerable<string> Lines(Judgement judgement, bool withStream) => judgement.Lines.Select(line => $"          {line}")
        .Prepend($"{(judgement.Met ? "met" : "BROKEN"),-8}{(withStream ? $"'{ChannelNames.Visible(judgement.Stream)}': " : "")}{judgement.Rule}: {judgement.Finding}");

    private static IEnumerable<string> Lines(JudgedStream stream)
    {
        var covered = new Stretch(stream.Span.EarliestNanos, stream.Span.LatestNanos);
        Stretch gap = stream.Rows.Gaps.Longest;
        string[] headings = [.. stream.Survey.Columns.Names(channel => channel.Heading).Select(ChannelNames.Visible)];
        string[] uncovered = [.. headings.Where((_, column) => !stream.HasRulesOn(column))];
        string inInterval = stream.Survey.Readings == stream.Span.Rows ? "" : $"; {stream.Survey.Readings:N0} in the interval";

        yield return Fact("Stream", ChannelNames.Visible(stream.Stream));
        yield return Fact("Interval covered", $"{Phrases.FromTo(covered)} ({Phrases.Length(covered.Nanos)})");
        yield return Fact("Readings", $"{stream.Span.Rows:N0} in {Words.Batches(stream.Survey.PhaseOfBatch.Count)}, under {Words.Count(stream.Proof.Anchors.Count, "anchor")}{inInterval}");
        yield return Fact("Channels", string.Join(", ", headings));
        if (stream.Channels.Count > 0 && uncovered.Length > 0)
        {
            yield return Fact("No rule covers", string.Join(", ", uncovered));
        }

        yield return Fact("Longest gap", $"{Phrases.Length(gap.Nanos)} with every channel silent, from {UnixNanos.Format(gap.StartNanos)}");
        yield return Fact("Greatest lag", stream.Survey.Lag.Greatest is { } lag ? $"{Phrases.Length(Math.Max(0, lag.Nanos))} from the reading of {UnixNanos.Format(lag.StartNanos)} to its anchor" : "none");
        foreach ((int index, DeclarationFacts declared) in stream.Declarations.Select(DeclarationFacts.Of).Index())
        {
            yield return Fact(index == 0 ? "Declared" : "Declared again", declared.Time);
            foreach (string line in index == 0 ? declared.Fields.Select(field => $"{field.Key} = {ChannelNames.Visible(field.Value)}") : declared.Changes)
            {
                yield return Fact("", line);
            }
        }
    }

    private static List<string> Anchoring(VerdictFacts facts)
    {
        static IEnumerable<string> Anchor(string name, AnchorFacts? anchor) =>
            anchor is null ? [] : [Fact(name, $"{anchor.Time} in block {anchor.Block}"), Fact("  block", anchor.BlockHash), Fact("  transaction", anchor.Transaction)];

        List<string> lines = facts.OtherStreams is { } others ? [Fact("Other streams", $"{others:N0}, of which the proof shows nothing")] : [];
        lines.AddRange(Anchor("Earliest anchor", facts.EarliestAnchor));
        lines.AddRange(Anchor("Latest anchor", facts.LatestAnchor == facts.EarliestAnchor ? null : facts.LatestAnchor));
        if (facts.TrustRoot is { } root)
        {
            lines.Add(Fact("Trust root", $"{root.Name} ({(root.BuiltIn ? "built in" : "from the network file")}), magic {root.Magic}, block {root.Block}"));
            lines.Add(Fact("  block", root.BlockHash));
        }

        return lines;
    }
}
