using EdgeNode.Chain;
using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Formats;
using EdgeNode.Proofs;
using EdgeNode.Rules;

namespace EdgeNode.Pipeline.Verifying;

/// <summary>What <c>verify</c> says of an authentic proof. That it is authentic and that it meets the rules are two answers, always.</summary>
internal sealed class ProofVerdict
{
    private readonly Proof proof;
    private readonly Inquiry inquiry;

    /// <exception cref="RuleException">A rule's channel is ambiguous, or in another unit.</exception>
    /// <exception cref="UsageException">No stream has a rule's channel.</exception>
    public ProofVerdict(Proof proof, Inquiry inquiry)
    {
        (this.proof, this.inquiry) = (proof, inquiry);
        Streams = [.. (inquiry.Streams.Count > 0 ? inquiry.Streams.Distinct() : proof.Streams).Select(stream => new JudgedStream(proof, stream, inquiry))];
        if (inquiry.Limits.Rules.FirstOrDefault(rule => Streams.TrueForAll(stream => stream.Unmatched.Contains(rule))) is { } unmatched)
        {
            const int MaxNamesShown = 30;
            List<Channel> channels = [.. Streams.SelectMany(stream => stream.Survey.Columns.All)];
            throw new UsageException($"The proof has no channel {Names.Quote(unmatched.Channel)}.{Spelling.Suggest(unmatched.Channel, channels.Select(channel => channel.Name))} "
                + $"Its channels are {string.Join(", ", channels.Take(MaxNamesShown).Select(channel => Names.Quote(channel.Heading)))}.");
        }

        Judgements = [.. Streams.SelectMany(Judgement.All)];
        Warnings = IsTestNet ? [new("testNet", "The anchors are on TestNet, which is for trials and can be reset.")] : [];
        Warnings.AddRange(inquiry.Caution is { } caution ? [caution] : []);
        foreach (JudgedStream stream in Streams)
        {
            Warnings.AddRange(Warning.All(stream).Select(warning => Streams.Count == 1 ? warning : warning with { Text = $"{Phrases.Name(stream)}: {warning.Text}" }));
        }
    }

    public List<JudgedStream> Streams { get; }

    public List<Judgement> Judgements { get; }

    public List<Warning> Warnings { get; }

    public int Broken => Judgements.Count(judgement => !judgement.Met);

    public bool Fails => Broken > 0 || !proof.IsAnchored;

    /// <summary>Whether there are rules on values, and they were in force for every reading of their streams.</summary>
    public bool JudgesAllValues => Streams.Exists(stream => stream.Rules.Count > 0) && Streams.TrueForAll(stream => stream.Rules.Count == 0 || stream.Unjudged == 0);

    private NetworkFile? Network => proof.Anchors.Count > 0 ? proof.Network : null;

    private bool IsTestNet => Network?.Magic == NetworkFile.TestNet.Magic;

    private long Readings => Streams.Sum(stream => stream.Survey.Readings);

    /// <summary>The first line. Its opening words are the answer, and no text of the owner's comes before their end.</summary>
    public string Answer()
    {
        string readings = Words.Count(Readings, "reading");
        string verified = $"{readings} verified{(IsTestNet ? " on TestNet" : "")}, unchanged since anchoring.";
        string met = $"Every rule {(inquiry.Limits.IsEmpty ? "declared" : "given")} is met.";
        long unjudged = Streams.Where(stream => stream.Rules.Count > 0).Sum(stream => stream.Unjudged);
        string opening = !proof.IsAnchored ? $"SIGNED, NOT ANCHORED: {readings} signed by the device. Whoever has its key could have written them at any time."
            : Broken > 0 ? $"AUTHENTIC, BUT {(Broken == 1 ? "A RULE IS" : $"{Broken} RULES ARE")} BROKEN: {verified}"
            : JudgesAllValues ? $"AUTHENTIC AND WITHIN LIMITS: {verified} {met}"
            : unjudged > 0 ? $"AUTHENTIC: {verified} {unjudged:N0} of them came before any limits were declared and were not checked. The others meet every rule."
            : $"AUTHENTIC: {verified} {(Judgements.Count > 0 ? "Every rule given is met. " : "")}The values were not checked against any limit.";
        string briefs = string.Join(", ", Warnings.Select(warning => warning.Brief).OfType<string>().Distinct());
        string warnings = Warnings.Count == 0 ? "" : $" See {Words.Count(Warnings.Count, "warning")} below{(briefs.Length > 0 ? $": {briefs}" : "")}.";
        return $"{opening} {string.Join(' ', Streams.Select(WhatWasJudged))}{warnings}";
    }

    public VerdictFacts ToFacts()
    {
        RowSpan span = Streams.Aggregate(default(RowSpan), (sum, stream) => sum.With(stream.Span));
        var interval = new Stretch(Streams.Min(stream => stream.Interval.StartNanos), Streams.Max(stream => stream.Interval.EndNanos));
        Stretch? lag = Streams.MaxBy(stream => stream.Survey.Lag.Greatest?.Nanos)!.Survey.Lag.Greatest;
        return new VerdictFacts(
            Authentic: proof.IsAnchored,
            RulesMet: Judgements.Count == 0 ? null : Broken == 0,
            Answer(),
            Complete: Streams.TrueForAll(stream => stream.Completeness.IsComplete),
            proof.IsAnchored,
            proof.Device.ToAddress(),
            Streams[0].Stream,
            Streams.ConvertAll(stream => new JudgedStreamFacts(stream.Stream, stream.Declaration?["title"], stream.Completeness.IsComplete, Judged(stream.Interval, stream.Survey.Readings))),
            proof.OtherStreams,
            Judged(interval, Readings),
            Covered: StretchFacts.Of(new Stretch(span.EarliestNanos, span.LatestNanos)),
            span.Rows,
            Readings,
            Streams.Sum(stream => stream.FailedReads),
            Batches: Streams.Sum(stream => stream.Survey.PhaseOfBatch.Count),
            proof.Anchors.Count,
            [.. Streams.SelectMany(ChannelsOf)],
            LongestGap: StretchFacts.Of(Streams.MaxBy(stream => stream.Rows.Gaps.Longest.Nanos)!.Rows.Gaps.Longest),
            GreatestLag: lag is null ? null : StretchFacts.Of(lag.Value),
            Describe(proof.Anchors.MinBy(anchor => anchor.TimeNanos)),
            Describe(proof.Anchors.MaxBy(anchor => anchor.TimeNanos)),
            Network is { } network ? new TrustRootFacts(network.Name, NetworkFile.BuiltIn(network.Name) == network, network.Magic, network.TrustedIndex, network.TrustedHash.ToString()) : null,
            Judgements,
            Warnings,
            [.. Streams.SelectMany(stream => stream.Declarations).Select(DeclarationFacts.Of)],
            [.. Streams.SelectMany(stream => stream.Events).Distinct().Select(EventFacts.Of)],
            [.. NotChecked()]);
    }

    private static JudgedFacts Judged(Stretch interval, long readings) => new(UnixNanos.Format(interval.StartNanos), UnixNanos.Format(interval.EndNanos), readings);

    private static IEnumerable<VerifiedChannelFacts> ChannelsOf(JudgedStream stream) =>
        stream.Survey.Columns.All.Select((channel, column) => new VerifiedChannelFacts(channel.Name, channel.Unit, stream.HasRulesOn(column)));

    private static AnchorFacts? Describe(VerifiedAnchor? anchor) =>
        anchor is null ? null : new(anchor.Block.Index, anchor.Block.Hash.ToString(), anchor.Transaction.ToString(), UnixNanos.Format(anchor.TimeNanos));

    private string WhatWasJudged(JudgedStream stream)
    {
        IEnumerable<string> channels = stream.Rules.Select(applied => ChannelNames.Visible(applied.Rule.Channel.Heading)).Distinct();
        string judged = stream.Rules.Count > 0 ? $", judged on {string.Join(" and ", channels)}" : Streams.Count > 1 ? ", with no limits" : "";
        string complete = stream.Completeness.IsComplete ? "complete" : $"NOT COMPLETE: {Phrases.WhyIncomplete(stream)}";
        return $"Stream {Phrases.Name(stream)}, {Phrases.FromTo(stream.Interval)}{judged}, {complete}.";
    }

    private IEnumerable<string> NotChecked()
    {
        List<Limits> limits = [.. Streams.SelectMany(stream => stream.Phases).Select(phase => phase.Limits)];
        (bool IsChecked, string Text)[] all =
        [
            (false, "that the sensor told the truth, or that nothing was altered before it was anchored"),
            (false, "that the device kept no second record beside this one"),
            (false, "that no quorum of validators, retired ones included, signed a false block"),
            (proof.Subject.Version > 1, "the stream's source, corrections and declared limits, or how many other streams there are: a proof of version 1 has none of that"),
            (inquiry.KnowsDevice, "that this is the device you expect (--device)"),
            (JudgesAllValues, "that the values are within limits (--expect, --standard)"),
            (limits.TrueForAll(one => one.MaxGap is not null), "that the gaps are acceptable (--max-gap)"),
            (limits.TrueForAll(one => one.MaxLag is not null), "that the readings were anchored promptly (--max-lag)"),
            (inquiry is { FromNanos: not null, ToNanos: not null }, "that the proof spans the time you care about (--from, --through, --month)"),
        ];
        return all.Where(item => !item.IsChecked).Select(item => item.Text);
    }
}
