using EdgeNode.Chain;
using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Pipeline.Recording;
using EdgeNode.Pipeline.Verifying;
using EdgeNode.Proofs;
using EdgeNode.Rules;

namespace EdgeNode.Pipeline.Reports;

/// <summary>
/// All that a report shows, from nothing but its proof and a time zone. A verifier makes it again and compares the two, so no
/// letter of it may change within a version of the report. The proof's first stream is reported, and its second is the door.
/// </summary>
internal sealed class Sheet
{
    public const int MaxDays = 3700;

    /// <summary>Of a stream with no limits.</summary>
    private const int MaxChannels = 4;

    /// <summary>What counts as a gap where no <c>max_gap</c> is declared.</summary>
    private static readonly TimeSpan UsualMaxGap = TimeSpan.FromHours(1);

    private readonly Proof proof;
    private readonly TimeZoneInfo zone;
    private readonly JudgedStream judged;
    private readonly List<Judgement> judgements;

    /// <exception cref="UsageException">The interval is too long.</exception>
    public Sheet(Proof proof, TimeZoneInfo zone)
    {
        (this.proof, this.zone) = (proof, zone);
        judged = new JudgedStream(proof, proof.Stream, new Inquiry { RequiresComplete = true });
        if (judged.Interval.Nanos / UnixNanos.PerSecond / 86_400 >= MaxDays)
        {
            throw new UsageException($"A report covers at most {Words.Count(MaxDays, "day")}, and this would run from {Phrases.FromTo(judged.Interval)}. Give --month, or --from and --through.");
        }

        // What has no anchor is neither complete nor anchored in time, and the headline says that instead.
        judgements = Judgement.All(judged).FindAll(judgement => proof.IsAnchored || judgement.Kind is not ("complete" or "lag"));
        Verdict = judgements.Exists(judgement => !judgement.Met) ? "broken" : judged.Rules.Count == 0 ? "noLimits" : judged.Unjudged > 0 ? "partlyJudged" : "within";
    }

    /// <summary>One of <c>within</c>, <c>broken</c>, <c>partlyJudged</c> and <c>noLimits</c>.</summary>
    public string Verdict { get; }

    public Stretch Interval => judged.Interval;

    public long Readings => judged.Survey.Readings;

    private TimeSpan MaxGap => Phase.StrictestMaxGap(judged.Phases) ?? UsualMaxGap;

    public string ToHtml()
    {
        uint magic = proof.Subject.Magic;
        Figures sheet = new()
        {
            ["zone"] = zone.Id,
            ["device"] = proof.Device.ToAddress(),
            ["stream"] = ChannelNames.Visible(judged.Stream),
            ["title"] = ChannelNames.Visible(judged.Declaration?["title"] ?? judged.Stream),
            ["deviceName"] = judged.Declaration?["device.name"],
            ["from"] = Notation.Clock(Interval.StartNanos, zone),
            ["to"] = Notation.Clock(Interval.EndNanos, zone),
            ["readings"] = Notation.Count(Readings),
            ["verdict"] = Verdict,
            [$"verdict.{Verdict}"] = true,
            ["isAnchored"] = proof.IsAnchored,
            [magic == NetworkFile.MainNet.Magic ? "onMainNet" : magic == NetworkFile.TestNet.Magic ? "onTestNet" : "onOtherNetwork"] = true,
            ["unjudged"] = Notation.Count(judged.Unjudged),
            ["about"] = Declared("about."),
            ["sources"] = Enumerable.Range(1, Declarer.MaxSources).Select(number => Declared($"source.{number}.")).Where(fields => fields.Count > 0)
                .Select(fields => new Figures { ["fields"] = fields }).ToList(),
            ["changes"] = Changes(),
            ["channels"] = Channels(),
            ["doorStream"] = proof.Streams.Count > 1 ? ChannelNames.Visible(proof.Streams[1]) : "",
        };
        AddRules(sheet);
        AddWarnings(sheet);
        new Trail(judged, zone).AddTo(sheet, proof.Streams.Count > 1 ? new Door(proof, proof.Streams[1], Interval) : null);
        using var template = new StreamReader(typeof(Sheet).Assembly.GetManifestResourceStream("report.html")!);
        return Template.Fill(template.ReadToEnd(), sheet);
    }

    private void AddRules(Figures sheet)
    {
        sheet["limits"] = judged.Rules.ConvertAll(applied => new Figures
        {
            ["rule"] = applied.Rule.Check.Rule.Text,
            ["isMet"] = applied.Rule.Check.IsMet,
            ["hasValues"] = applied.Rule.Check.Values > 0,
            ["times"] = applied.Rule.Check.ExcursionCount > 0 ? Notation.Count(applied.Rule.Check.ExcursionCount) : "",
            ["outside"] = Notation.Length(applied.Rule.Check.NanosOutside),
        });
        foreach (string kind in (string[])["complete", "gap", "missing", "lag"])
        {
            List<Judgement> ofKind = judgements.FindAll(judgement => judgement.Kind == kind);
            sheet[$"rule.{kind}"] = ofKind.Count == 0 ? null : (List<Figures>)[new() { ["isMet"] = ofKind.TrueForAll(judgement => judgement.Met) }];
        }

        sheet["maxGap"] = Notation.Length(UnixNanos.From(MaxGap));
        sheet["longestGap"] = Notation.Length(judged.Watched.Max(series => series.Gaps.Longest.Nanos));
        sheet["missing"] = Notation.Count(judged.Watched.Max(series => series.Missing.Missing));
        sheet["longestLag"] = Notation.Length(judged.Survey.Lag.Greatest?.Nanos ?? 0);
    }

    private void AddWarnings(Figures sheet)
    {
        foreach (Warning warning in Warning.All(judged))
        {
            sheet[$"warning.{warning.Kind}"] = true;
        }

        sheet["failedReads"] = Notation.Count(judged.FailedReads);
    }

    /// <summary>The fields of the last declaration whose keys begin so, without that beginning.</summary>
    private List<Figures> Declared(string prefix) =>
    [
        .. (judged.Declaration?.Fields.Keys ?? []).Where(key => key.StartsWith(prefix, StringComparison.Ordinal)).Order(StringComparer.Ordinal)
            .Select(key => new Figures { ["key"] = key[prefix.Length..], ["text"] = judged.Declaration![key] }),
    ];

    private List<Figures> Changes()
    {
        List<Figures> changes =
        [
            .. judged.Declarations.SelectMany(inForce => inForce.Changes.Select(change => new Figures
            {
                ["time"] = Notation.Clock(inForce.Declaration.TimeNanos, zone),
                ["key"] = change.Key,
                ["before"] = change.Before,
                ["after"] = change.After,
            })),
        ];
        return changes.Count == 0 ? [] : [new() { ["lines"] = changes }];
    }

    /// <summary>The channels that have limits, or else the first few that have numbers.</summary>
    private List<Figures> Channels()
    {
        List<Stretch> periods = [Calendar.PeriodAt(Interval.StartNanos, Period.Day, zone)];
        while (periods[^1].EndNanos <= Interval.EndNanos && periods[^1].EndNanos < long.MaxValue)
        {
            periods.Add(Calendar.PeriodAt(periods[^1].EndNanos, Period.Day, zone));
        }

        int[] columns = judged.Channels.Count > 0
            ? [.. judged.Channels.Select(series => series.Column).Where(column => column >= 0)]
            : [.. Enumerable.Range(0, judged.Survey.Columns.All.Count).Where(column => judged.Survey.CountsOf(column).Numbers > 0).Take(MaxChannels)];
        ChannelSection[] sections = Array.ConvertAll(columns, column => new ChannelSection(judged, column, periods, MaxGap));
        TimeOrder.Read(judged.Survey, Array.ConvertAll(columns, column => (int?)column), (time, index, value, _) => sections[index].Add(time, Interval.Contains(time) ? value : default));
        return [.. sections.Select(section => section.Finish(zone))];
    }
}
