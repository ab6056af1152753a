using EdgeNode.Codec;
using EdgeNode.Pipeline.Verifying;
using EdgeNode.Proofs;
using EdgeNode.Rules;

namespace EdgeNode.Pipeline.Reports;

/// <summary>The excursions that a report lists, each with its notes and alarms, and the events that belong to none.</summary>
internal sealed class Trail
{
    private const int MaxExcursionsOfRule = 100;
    private const int MaxEvents = 500;

    /// <summary>A note that was written this soon after an excursion stands beside it.</summary>
    private const long NoteNanos = 12 * 3600 * UnixNanos.PerSecond;

    private readonly List<Listed> listed = [];
    private readonly List<Figures> others = [];
    private readonly TimeZoneInfo zone;
    private readonly long unlistedExcursions;
    private readonly int unlistedEvents;

    public Trail(JudgedStream judged, TimeZoneInfo zone)
    {
        this.zone = zone;
        foreach ((AppliedRule rule, _) in judged.Rules)
        {
            List<Excursion> all = [.. rule.Check.Excursions];
            all.Sort((one, other) => one.Time.Nanos != other.Time.Nanos ? other.Time.Nanos.CompareTo(one.Time.Nanos) : one.Time.StartNanos.CompareTo(other.Time.StartNanos));
            listed.AddRange(all.Take(MaxExcursionsOfRule).Select(excursion => new Listed(rule, excursion, [])));
            unlistedExcursions += Math.Max(0, rule.Check.ExcursionCount - MaxExcursionsOfRule);
        }

        int events = 0;
        foreach (Statement happened in judged.Events)
        {
            Listed? owner = OwnerOf(happened);
            bool isInInterval = happened.ToNanos >= judged.Interval.StartNanos && happened.FromNanos <= judged.Interval.EndNanos;
            if (owner is null && !isInInterval)
            {
                continue;
            }

            events++;
            if (events <= MaxEvents)
            {
                (owner?.Events ?? others).Add(Describe(happened));
            }
        }

        unlistedEvents = Math.Max(0, events - MaxEvents);
    }

    public void AddTo(Figures sheet, Door? door)
    {
        sheet["hasExcursions"] = listed.Count > 0;
        sheet["excursions"] = listed.ConvertAll(one => new Figures
        {
            ["start"] = Notation.Clock(one.Excursion.Time.StartNanos, zone),
            ["length"] = Notation.Length(one.Excursion.Time.Nanos),
            ["hasEnded"] = one.Excursion.HasEnded,
            ["isHigh"] = one.Excursion.Side > 0,
            ["peak"] = one.Excursion.Peak.Kind == ValueKind.Number ? one.Excursion.Peak.ToString() : "",
            ["unit"] = ChannelNames.Visible(one.Rule.Channel.Unit),
            ["rule"] = one.Rule.Check.Rule.Text,
            ["door"] = door is null ? null : (List<Figures>)[door.During(one.Excursion.Time)],
            ["events"] = one.Events,
        });
        sheet["unlistedExcursions"] = unlistedExcursions > 0 ? Notation.Count(unlistedExcursions) : "";
        sheet["hasOtherEvents"] = others.Count > 0;
        sheet["otherEvents"] = others;
        sheet["unlistedEvents"] = unlistedEvents > 0 ? Notation.Count(unlistedEvents) : "";
    }

    private Figures Describe(Statement happened) => new()
    {
        ["time"] = Notation.Clock(happened.TimeNanos, zone),
        [$"type.{happened["type"]}"] = true,
        ["text"] = happened["text"],
        ["note"] = happened["note"],
    };

    /// <summary>An alarm belongs to its rule's excursion in which it began, and a note to the last excursion that began before it.</summary>
    private Listed? OwnerOf(Statement happened)
    {
        bool isNote = happened["type"] == EventTypes.Note;
        Listed? owner = null;
        foreach (Listed one in listed)
        {
            Stretch time = one.Excursion.Time;
            bool fits = happened.FromNanos >= time.StartNanos && new Stretch(time.EndNanos, happened.FromNanos).Nanos <= (isNote ? NoteNanos : 0);
            if (fits && (isNote || happened["rule"] == one.Rule.Check.Rule.Text) && !(owner?.Excursion.Time.StartNanos >= time.StartNanos))
            {
                owner = one;
            }
        }

        return owner;
    }

    private sealed record Listed(AppliedRule Rule, Excursion Excursion, List<Figures> Events);
}
