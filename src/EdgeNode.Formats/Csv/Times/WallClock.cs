using EdgeNode.Codec;

namespace EdgeNode.Formats.Csv;

/// <summary>
/// Turns one series of local times into UTC. In the hour that is repeated when clocks go back, the place where the file's times
/// step back tells the two passes apart.
/// </summary>
internal sealed class WallClock(TimeZoneInfo zone, bool newestFirst, RepeatedHour? choice)
{
    private long day = long.MinValue;
    private long offsetBefore;
    private long offsetAfter;
    private long previous = long.MinValue;
    private long step = long.MaxValue;

    private long undecidedLine;
    private bool enteredSteadily;
    private bool steppedBack;

    public long ToUtc(long local, long line)
    {
        if (local / Stamp.NanosPerDay != day)
        {
            day = local / Stamp.NanosPerDay;
            (offsetBefore, offsetAfter) = (OffsetAt((day - 2) * Stamp.NanosPerDay), OffsetAt((day + 2) * Stamp.NanosPerDay));
        }

        bool asBefore = offsetBefore == offsetAfter || OffsetAt(local - offsetBefore) == offsetBefore;
        bool asAfter = offsetBefore != offsetAfter && OffsetAt(local - offsetAfter) == offsetAfter;
        long offset = asBefore && asAfter ? OffsetInRepeatedHour(local, line)
            : undecidedLine != 0 ? throw Ambiguous()
            : asBefore ? offsetBefore
            : asAfter ? offsetAfter
            : throw new FormatException($"Line {line}: {UnixNanos.Format(local).TrimEnd('Z')} does not exist in {zone.Id}, where clocks went "
                + "forward then. If the logger keeps one offset all year, give that, as in --time-zone +01:00.");
        steppedBack &= asBefore && asAfter;
        (step, previous) = (previous == long.MinValue ? step : Math.Abs(local - previous), local);
        return local - offset;
    }

    /// <summary>Refuses a series that ends in the repeated hour, unless it came there without a break.</summary>
    public void Finish()
    {
        if (undecidedLine != 0 && !enteredSteadily)
        {
            throw Ambiguous();
        }
    }

    private long OffsetInRepeatedHour(long local, long line)
    {
        long shift = offsetBefore - offsetAfter;
        bool hasPrevious = previous != long.MinValue;

        // An equal time is the second pass only in a file that has one row an hour, not in one that has several a second.
        if (hasPrevious && (local == previous ? step >= shift : local < previous != newestFirst))
        {
            (steppedBack, undecidedLine) = (true, 0);
        }
        else if (!steppedBack && undecidedLine == 0 && choice is null)
        {
            (undecidedLine, enteredSteadily) = (line, hasPrevious && Math.Abs(local - previous) <= shift);
        }

        bool second = choice is null ? steppedBack != newestFirst : choice == RepeatedHour.Second;
        return second ? offsetAfter : offsetBefore;
    }

    private long OffsetAt(long utc) => UnixNanos.From(zone.GetUtcOffset(UnixNanos.ToTime(utc)));

    private FormatException Ambiguous() => new($"Line {undecidedLine}: this time occurred twice in {zone.Id}, where clocks went back then, "
        + "and the file does not show which is meant. Give --repeated-hour first or --repeated-hour second.");
}
