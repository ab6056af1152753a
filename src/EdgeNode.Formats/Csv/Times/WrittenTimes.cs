using EdgeNode.Codec;

namespace EdgeNode.Formats.Csv;

/// <summary>Times that are written as dates. Most rows differ from the one before only in the time of day, so only that is read again.</summary>
internal sealed class WrittenTimes(DateOrder? order)
{
    private readonly byte[] known = new byte[128];
    private int knownLength;
    private Stamp stamp;
    private long dayNanos;

    /// <summary>The offset from UTC that the last time stated.</summary>
    public long? OffsetNanos => stamp.OffsetMinutes * 60 * UnixNanos.PerSecond;

    /// <summary>Reads a time, as a wall clock showed it.</summary>
    public bool TryRead(ReadOnlySpan<byte> text, out long local)
    {
        local = 0;
        if (!TryReadOnSameDay(text))
        {
            knownLength = 0;
            if (!StampParser.TryParse(text, out stamp) || !stamp.HasDate || (stamp.OrderIsOpen && order is null)
                || !stamp.TryGetDay(order ?? DateOrder.Ymd, out int days))
            {
                return false;
            }

            dayNanos = days * Stamp.NanosPerDay;
            knownLength = stamp.ClockEnd > 0 && !stamp.IsPeriod ? text.Length : 0;
            text.CopyTo(known);
        }

        bool exists = stamp.TryGetTimeOfDay(out long sinceMidnight);
        local = dayNanos + sinceMidnight;
        return exists;
    }

    private bool TryReadOnSameDay(ReadOnlySpan<byte> text)
    {
        int at = stamp.ClockStart;
        return knownLength > 0 && text.StartsWith(known.AsSpan(0, at)) && StampParser.TryReadClock(text, ref at, out stamp.ClockNanos)
            && text[at..].SequenceEqual(known.AsSpan(stamp.ClockEnd, knownLength - stamp.ClockEnd));
    }
}
