using EdgeNode.Core;
using EdgeNode.Pipeline.Anchoring;
using EdgeNode.Pipeline.Proving;

namespace EdgeNode.Inspector.Tests;

public sealed class AuditProgressTests
{
    [Fact]
    public void The_progress_of_an_audit_reaches_its_total_in_a_log_with_statements()
    {
        using var device = new SimulatedDevice { NowNanos = Inspector.Monday };
        device.Record(SimulatedDevice.Fridge, Inspector.Monday, new Field(SimulatedDevice.Temperature, Value.Number(4)));
        device.Anchor();
        var audit = new Audit(device.Store.Reading, device.Store.Upkeep, new StoredChain(device.Store.State, device.Chain.Network));
        List<string> progress = [];

        audit.Run(total => progress.Add($"{audit.Checked}/{total}"), TestContext.Current.CancellationToken);

        // The declaration, the batch of readings and the checkpoint.
        Assert.Equal(["1/3", "2/3", "3/3"], progress);
        Assert.Equal(1, audit.Batches);
    }
}
