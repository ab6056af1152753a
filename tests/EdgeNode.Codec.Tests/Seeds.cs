using System.Globalization;
using CsCheck;

namespace EdgeNode.Codec.Tests;

internal static class Seeds
{
    /// <summary>Under emulation, test.sh takes only the first seeds.</summary>
    private static readonly int Divisor = int.Parse(Environment.GetEnvironmentVariable("EDGENODE_SEED_DIVISOR") ?? "1", CultureInfo.InvariantCulture);

    /// <summary>Checks a property for the seeds 0, 1, 2 …, the same on every run, and names the seed that fails.</summary>
    public static void Check(int count, Action<int> property)
    {
        int next = -1;
        Gen.Const(() => ++next).Sample(property, iter: count / Divisor, threads: 1);
    }
}
