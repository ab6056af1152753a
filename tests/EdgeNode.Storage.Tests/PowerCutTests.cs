using System.Globalization;

namespace EdgeNode.Storage.Tests;

public sealed class PowerCutTests(ITestOutputHelper output)
{
    private const int CutsPerLife = 20;

    [Fact]
    public void The_store_always_opens_with_every_acknowledged_reading_and_one_signed_history()
    {
        int cuts = int.Parse(Environment.GetEnvironmentVariable("EDGENODE_POWER_CUTS") ?? "300", CultureInfo.InvariantCulture);
        int first = int.Parse(Environment.GetEnvironmentVariable("EDGENODE_SEED") ?? "1", CultureInfo.InvariantCulture);
        for (int seed = first; seed < first + (cuts / CutsPerLife); seed++)
        {
            if (Record.Exception(() => new Simulation(seed).Run(CutsPerLife)) is { } failure)
            {
                Assert.Fail($"EDGENODE_SEED={seed} EDGENODE_POWER_CUTS={CutsPerLife} repeats this: {failure}");
            }
        }

        output.WriteLine($"{cuts} power cuts from seed {first}.");
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void The_same_simulation_fails_when_the_sync_is_taken_out(int seed) =>
        Assert.NotNull(Record.Exception(() => new Simulation(seed, ignoreSyncs: true).Run(CutsPerLife)));
}
