namespace EdgeNode.EndToEnd.Tests.Surface;

/// <summary>
/// Every name that a program may rely on stays. Each release has its list in <c>tests/releases/VERSION.surface.txt</c>, which is
/// the <c>artifacts/surface.txt</c> that this test wrote for it.
/// </summary>
public sealed class SurfaceTests
{
    [Fact]
    public async Task Every_released_command_option_key_field_method_route_topic_and_metric_is_still_there()
    {
        var surface = new SurfaceList();
        await CommandSurface.ListAsync(surface, "edgenode", Repository.EdgeNode);
        await CommandSurface.ListAsync(surface, "edgenode-devnet", Repository.DevNet);
        await ConfigurationSurface.ListAsync(surface);
        using (var fleet = await RunningFleet.StartAsync())
        {
            await fleet.ListAsync(surface);
        }

        await WatchingNode.ListAsync(surface);
        File.WriteAllLines(Path.Combine(Repository.Root, "artifacts/surface.txt"), surface.Lines);
        string[] released = [.. Directory.EnumerateFiles(Repository.Release(""), "*.surface.txt").SelectMany(File.ReadLines)];
        string[] gone = [.. released.Except(surface.Lines)];
        Assert.NotEmpty(released);
        Assert.True(gone.Length == 0, $"Released, and gone:\n{string.Join('\n', gone)}");
    }
}
