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

        return isMissing = false;
    }

    public void ForgetDropped() => dropped = 0;
}
