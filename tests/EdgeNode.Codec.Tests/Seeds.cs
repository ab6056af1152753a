using CsCheck;

namespace EdgeNode.Codec.Tests;

internal static class Seeds
{
    /// <summary>Checks a property for the seeds 0, 1, 2 …, the same on every run, and names the seed that fails.</summary>
    public static void Check(int count, Action<int> property)
    {
        int next = -1;
        Gen.Const(() => ++next).Sample(property, iter: count, threads: 1);
    }
}
