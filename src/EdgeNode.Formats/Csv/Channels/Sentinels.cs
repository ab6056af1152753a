using EdgeNode.Codec;

namespace EdgeNode.Formats.Csv;

/// <summary>
/// Tells whether -999, -9999, -9999.9 and their like mean "missing" in one column. They do unless the column has ordinary values
/// of that size.
/// </summary>
internal struct Sentinels
{
    /// <summary>Numbers above this are no sentinels and not near one.</summary>
    public const double Highest = -499.5;
    private const int MostNines = 9;

    // One bit for each count of nines.
    private int near;
    private int dropped;

    /// <summary>Whether a value near a sentinel has come after that sentinel was taken as missing.</summary>
    public readonly bool IsContradicted => (near & dropped) != 0;

    /// <summary>Whether the value is a sentinel. One that is not counts as evidence.</summary>
    public bool Observe(in Value value, out bool isMissing)
    {
        double size = -value.ToDouble();
        double power = 1000;
        for (int nines = 3; nines <= MostNines && size >= -Highest; nines++, power *= 10)
        {
            if (size == power - 1 || size == ((power * 10) - 1) / 10 || size == ((power * 100) - 1) / 100 || size == ((power * 1000) - 1) / 1000)
            {
                isMissing = (near & (1 << nines)) == 0;
                dropped |= isMissing ? 1 << nines : 0;
                return true;
            }

            near |= size >= (power - 1) / 2 && size <= power * 2 ? 1 << nines : 0;
        }

        isMissing = false;
        return false;
    }

    /// <summary>A number that some loggers write for a failed probe, if the cells have one and nothing of half its size.</summary>
    public static string? Suspect(string[] cells)
    {
        static bool IsMark(string cell) => cell.Length >= 3 && cell.AsSpan().ContainsAny('9', '7', '5')
            && NumberText.ToDouble(cell) is 999 or 999.9 or 9999 or 9999.9 or 99999 or -99 or -99.9 or -127 or -6999 or -7999 or 32767 or 3276.7 or 65535 or 6553.5;
        return Array.Find(cells, IsMark) is { } mark && !cells.Any(cell => !IsMark(cell) && Math.Abs(NumberText.ToDouble(cell)) * 2 > Math.Abs(NumberText.ToDouble(mark))) ? mark : null;
    }

    public void ForgetDropped() => dropped = 0;
}
