namespace EdgeNode.Web.Tests;

public sealed class OtherToolTests(Stage stage)
{
    [Fact]
    public async Task Neon_core_reads_the_node_as_any_neo_node()
    {
        PrivateNetwork network = await stage.Network;
        using Served node = await Served.StartAsync(network: network);
        string script = Path.Combine(Repository.Root, "tests/EdgeNode.Web.Tests/neo-client.js");
        Prerequisite.Require(Directory.Exists(Path.Combine(Repository.Root, "node_modules/@cityofzion")), "The npm package neon-core");
        Outcome outcome = await Child.RunAsync("node", script, node.Url, $"{JsonNode.Parse(network.Json)!["magic"]}", node.Device.Address);
        Assert.Equal($"{network.Endpoint}\n", outcome.Expect().Output);
    }

    [Fact]
    public async Task Promtool_passes_the_metrics_of_a_node_with_every_part()
    {
        using Served node = await Served.StartAsync("[gateway]\ndevices = ['NVg7LjGcUSrgxgjX3zEgqaksfMaiS8Z6e1']\n[[source]]\ntype = 'system'", await stage.Network);
        await node.ImportAsync("the \"big\" \\ fridge", "time,t\n2026-01-01T00:00:00Z,4\n");
        await node.AnchorAsync();
        string metrics = await node.Http.GetStringAsync("metrics", TestContext.Current.CancellationToken);
        Assert.Contains("\nedgenode_stream_readings{stream=\"the \\\"big\\\" \\\\ fridge\"} 1\n", metrics, StringComparison.Ordinal);

        using Child promtool = Child.Start("promtool", "check", "metrics");
        await promtool.Input.WriteAsync(metrics);
        (await promtool.FinishAsync()).Expect();

        string docs = await File.ReadAllTextAsync(Path.Combine(Repository.Root, "docs/web.md"), TestContext.Current.CancellationToken);
        Assert.All(
            metrics.Split('\n').Where(line => line.StartsWith("# TYPE", StringComparison.Ordinal)),
            line => Assert.Contains($"`{line.Split(' ')[2]["edgenode_".Length..]}`", docs, StringComparison.Ordinal));
    }
}
