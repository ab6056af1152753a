using System.Diagnostics;

namespace EdgeNode.Chain.Tests.Contracts;

public sealed class ContractDemoTests
{
    [Fact]
    public async Task The_demo_shows_the_exact_temperature_one_breach_and_a_refused_forgery()
    {
        var start = new ProcessStartInfo(Path.Combine(Repository.Root, "demo.sh"), ["--contract"]);
        (start.Environment["EDGENODE_BINARY"], start.Environment["EDGENODE_DEVNET_BINARY"]) = (Repository.EdgeNode, Repository.DevNet);
        using var demo = new Child(start);
        string[] lines = (await demo.FinishAsync()).Expect().Output.TrimEnd().Split('\n');
        Directory.Delete(Path.GetDirectoryName(lines[^1]["The contract is ".Length..])!, recursive: true);

        Assert.Equal(["[1767261300000, 450, 2]", "1"], lines.Where(line => line.StartsWith("Stack", StringComparison.Ordinal)).Select(line => line["Stack".Length..].Trim(':', ' ')));
        Assert.Single(lines, line => line.StartsWith("FAULT", StringComparison.Ordinal));
    }
}
