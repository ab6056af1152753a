using System.Globalization;

namespace EdgeNode.Storage.Tests;

public sealed class PowerCutTests(ITestOutputHelper output)
{
    private const int CutsPerSeed = 20;

    [Fact]
    public void The_store_always_opens_with_every_acknowledged_reading_and_one_signed_history()
    {
        int cuts = int.Parse(Environment.GetEnvironmentVariable("EDGENODE_POWER_CUTS") ?? "300", CultureInfo.InvariantCulture);
        int first = int.Parse(Environment.GetEnvironmentVariable("EDGENODE_SEED") ?? "1", CultureInfo.InvariantCulture);
        int repairs = 0;
        int removedVolumes = 0;
        for (int seed = first; seed < first + (cuts / CutsPerSeed); seed++)
        {
            var simulation = new Simulation(seed);
            if (Record.Exception(() => simulation.Run(CutsPerSeed)) is { } failure)
            {
                Assert.Fail($"EDGENODE_SEED={seed} EDGENODE_POWER_CUTS={CutsPerSeed} repeats this: {failure}");
            }

            repairs += simulation.Repairs;
            removedVolumes += simulation.RemovedVolumes;
        }

        output.WriteLine($"{cuts} power cuts from seed {first}, with {repairs} repairs, and {removedVolumes} volumes removed from a full disk.");
        Assert.True(cuts < 300 || (repairs > 0 && removedVolumes > 0), "The simulation no longer reaches a repair or a full disk.");
    }

    [Fact]
    public void A_journal_whose_padding_failed_to_sync_is_not_reported_as_cut_short() => Assert.Null(Record.Exception(() => new Simulation(3332).Run(CutsPerSeed)));

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(4)]
    public void The_same_simulation_fails_when_the_sync_is_taken_out(int seed) =>
        Assert.NotNull(Record.Exception(() => new Simulation(seed, ignoreSyncs: true).Run(CutsPerSeed)));
}
