using System.Text.Json.Serialization;
using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Rules;

namespace EdgeNode.Pipeline.Verifying;

/// <summary>Something that breaks no rule, and that a reader of the verdict must know.</summary>
internal sealed record Warning(string Kind, string Text)
{
    /// <summary>A lag or a gap above this is pointed out even when no rule is broken.</summary>
    private const long NotableNanos = 3600 * UnixNanos.PerSecond;

    /// <summary>The same in a few words, for the first line. Null for a warning that need not stand there.</summary>
    [JsonIgnore]
    public string? Brief { get; init; }

    public static IEnumerable<Warning> All(JudgedStream judged)
    {
        Survey survey = judged.Survey;
        (string Kind, Tally Tally, string Text)[] tallies =
        [
            ("datedAfterAnchor", survey.Lag.DatedAfterAnchor, "Readings are dated after their own anchor, so their times cannot be right"),
            ("unsyncedClock", survey[TimeOrigin.UnsyncedClock], "Readings were taken on an unsynced clock, so their times may be wrong"),
            ("zoneAssumed", survey[TimeOrigin.FileZoneAssumed], "Imported times had no zone and were taken as UTC"),
            ("zoneAssumed", survey[TimeOrigin.SenderZoneAssumed], "The sender's times had no zone and were taken as UTC"),
            ("newLog", survey.NewLogs, "The device began a new log, as after a restore. How far the log before it went, and whether another lay between them, cannot be known"),
        ];
        return tallies.Where(item => item.Tally.Count > 0)
            .Select(item => new Warning(item.Kind, $"{item.Text} ({item.Tally.Count:N0}, the first at {UnixNanos.Format(item.Tally.FirstNanos)})."))
            .Concat(OnValues(judged))
            .Concat(OnTrust(judged));
    }

    private static IEnumerable<Warning> OnValues(JudgedStream judged)
    {
        if (judged.FailedReads is > 0 and long failed)
        {
            yield return new("failedReads", $"{Words.Count(failed, "read")} failed or gave a text, and could not be judged.") { Brief = Words.Count(failed, "failed read") };
        }

        if (judged.Rules.Select(applied => applied.Rule.Check.Conflicts).DefaultIfEmpty().Max() is > 0 and long conflicts)
        {
            yield return new("conflict", $"{Words.Count(conflicts, "time has", "times have")} two different values. The worse one counts.") { Brief = "conflicting values" };
        }

        Stretch gap = judged.Watched.Select(series => series.Gaps.Longest).MaxBy(longest => longest.Nanos);
        if (judged.Channels.Count > 0 && judged.Phases.Any(phase => phase.Limits.MaxGap is null) && gap.Nanos > NotableNanos)
        {
            string length = Phrases.Length(gap.Nanos);
            yield return new("longGap", $"There is no value for {length} from {Phrases.Time(gap.StartNanos)}.") { Brief = $"a gap of {length}" };
        }

        foreach (DeclarationFacts changed in judged.Declarations.Select(DeclarationFacts.Of).Where(declaration => declaration.IsMaterial))
        {
            yield return new("changedDeclaration", $"The declaration changed at {changed.Time}: {string.Join("; ", changed.Changes)}.") { Brief = "the declaration changed" };
        }
    }

    private static IEnumerable<Warning> OnTrust(JudgedStream judged)
    {
        Survey survey = judged.Survey;
        if (survey.Lag.Greatest is { Nanos: > NotableNanos } lag)
        {
            string length = Phrases.Length(lag.Nanos);
            yield return new("longLag", $"The reading of {Phrases.Time(lag.StartNanos)} waited {length} for its anchor, and could have been replaced until then.") { Brief = $"a lag of {length}" };
        }

        if (survey[TimeOrigin.File].Count + survey[TimeOrigin.FileZoneAssumed].Count is > 0 and long imported)
        {
            yield return new("imported", $"{Words.Count(imported, "reading was", "readings were")} imported from a file, whose times and values are its own word.") { Brief = $"{imported:N0} imported" };
        }

        if (judged.Proof.Subject.Version > 1 && judged.Phases.Where(phase => phase.Declaration is null).Sum(phase => phase.Readings) is > 0 and long undeclared)
        {
            yield return new("undeclared", $"{Words.Count(undeclared, "reading has", "readings have")} no declaration, like all that version 0.1.0 recorded. Their source, corrections and limits cannot be known.");
        }

        if (judged.Completeness.CheckpointLagNanos > NotableNanos)
        {
            string length = Phrases.Length(judged.Completeness.CheckpointLagNanos);
            yield return new("lateCheckpoint", $"The device's account of what it had recorded was anchored {length} late. Until then, readings at the interval's ends could have been kept out of it.")
            {
                Brief = "a late checkpoint",
            };
        }
    }
}
