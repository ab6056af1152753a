namespace EdgeNode.Formats.Csv;

/// <summary>Works out the order of day, month and year from as many of a file's dates as it takes.</summary>
internal sealed class DateOrderSurvey
{
    private const long LongestStepOverMidnight = Stamp.NanosPerDay / 4;

    private readonly List<DateOrder> possible = [DateOrder.Dmy, DateOrder.Mdy, DateOrder.Ymd];
    private readonly int[] midnights = new int[3];
    private readonly int[] leaps = new int[3];
    private Stamp first;
    private Stamp previous;
    private bool ordersDiffer;

    public bool IsSettled => possible.Count == 1;

    /// <summary>The order that a heading such as <c>Date (dd/mm/yyyy)</c> spells out.</summary>
    public static DateOrder? InHeading(string heading)
    {
        string letters = string.Concat(heading.Where(char.IsAsciiLetter)).ToLowerInvariant();
        return letters.Contains("ddmmyy", StringComparison.Ordinal) ? DateOrder.Dmy
            : letters.Contains("mmddyy", StringComparison.Ordinal) ? DateOrder.Mdy
            : letters.Contains("yymmdd", StringComparison.Ordinal) ? DateOrder.Ymd
            : null;
    }

    public void Add(Stamp stamp)
    {
        if (!stamp.OrderIsOpen)
        {
            return;
        }

        if ((stamp.First, stamp.Second, stamp.Third) != (previous.First, previous.Second, previous.Third))
        {
            AddNewDay(stamp);
        }

        previous = stamp;
    }

    /// <summary>The order, and the reason to tell the user where it is less than certain. Null if the file does not settle it.</summary>
    public (DateOrder Order, string? Doubt)? Conclude()
    {
        if (IsSettled || !first.HasDate)
        {
            return (possible[0], null);
        }

        // Rows that run on over midnight, where another order would put a month between them.
        DateOrder[] continuous = [.. possible.Where(order => midnights[(int)order] > leaps[(int)order])];
        if (continuous is [DateOrder only] && possible.All(order => order == only || midnights[(int)order] == 0))
        {
            return (only, "only then do the rows run on over midnight");
        }

        if (first.Separator == '.' && possible.Contains(DateOrder.Dmy))
        {
            return (DateOrder.Dmy, "dates with dots are written so");
        }

        DateOrder[] usual = [.. possible.Where(order => order != DateOrder.Ymd || first.Separator == '-')];
        return usual.Length == 1 || (!ordersDiffer && !usual.Contains(DateOrder.Ymd))
            ? (usual[0], first.ShortYear ? "a two-digit year usually stands last" : null)
            : null;
    }

    private void AddNewDay(Stamp stamp)
    {
        // A date that exists in no order is left for the reader to refuse, with its line.
        if (!possible.Any(order => stamp.TryGetDay(order, out _)))
        {
            return;
        }

        possible.RemoveAll(order => !stamp.TryGetDay(order, out _));
        first = first.HasDate ? first : stamp;
        ordersDiffer |= stamp.First != stamp.Second;
        foreach (DateOrder order in possible)
        {
            if (stamp.HasClock && previous.TryGetDay(order, out int from) && stamp.TryGetDay(order, out int to)
                && previous.TryGetTimeOfDay(out long before) && stamp.TryGetTimeOfDay(out long after))
            {
                bool runsOn = Math.Abs(to - from) == 1 && Math.Abs(((to - from) * Stamp.NanosPerDay) + after - before) <= LongestStepOverMidnight;
                midnights[(int)order] += runsOn ? 1 : 0;
                leaps[(int)order] += Math.Abs(to - from) >= 27 ? 1 : 0;
            }
        }
    }
}
