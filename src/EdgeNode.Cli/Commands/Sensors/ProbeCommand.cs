using System.CommandLine;
using EdgeNode.Cli.Control;
using EdgeNode.Cli.Setup;
using EdgeNode.Cli.Shell;
using EdgeNode.Core;
using EdgeNode.Pipeline.Recording;
using EdgeNode.Sensors;

namespace EdgeNode.Cli.Commands;

internal sealed record SensorList(List<SensorFacts> Sensors);

internal static class ProbeCommand
{
    private static readonly Option<bool> Scanning = new("--scan") { Description = "Find the sensors that are attached and not configured, and print a [[source]] for each." };
    private static readonly Option<string?> SysRoot = new("--sys-root") { HelpName = "DIR", Description = "Look for sys, dev and proc in this folder, not in /." };
    private static readonly Operation<Nothing, SensorList> Running = new("sensors", (node, _, _) => new SensorList(node.Runner.GetStatus().Facts.Sensors ?? []));

    public static Command Create() =>
        new Verb("probe", "Read each sensor once and store nothing, or find what is attached.", "edgenode probe\nedgenode probe --scan", RunAsync, Running) { Scanning, SysRoot, Options.Data, Options.Json };

    private static async Task<int> RunAsync(Invocation invocation)
    {
        string root = invocation.Get(SysRoot) ?? "/";
        var machine = new Machine(Directory.Exists(root) ? Path.GetFullPath(root) : throw new UsageException($"--sys-root names no folder: '{root}'."));
        DataFolder folder = invocation.Folder;

        // With the service's user and groups, so that a bus that opens here opens there.
        using IDisposable? owner = Ownership.ActAsOwnerOf(folder.Path);
        IReadOnlyList<SensorSource> sources = folder.ReadConfiguration().Node.Sensors.Sources;
        List<SensorFacts> running = AskRunningNode(folder, invocation.Cancel);
        if (invocation.Get(Scanning))
        {
            IEnumerable<string> places = sources.Select(source => source.Driver.Place).Concat(running.Select(sensor => sensor.Place));
            return ScanReport.Print(invocation, new Scan(machine, places, sources.Select(source => source.Stream)));
        }

        if (sources.Count == 0)
        {
            folder.RequireKey();
            Terminal.Notice($"{folder.ConfigurationPath} has no sensors. 'edgenode probe --scan' finds those that are attached.");
        }

        if (folder.Path == DataFolder.OfService && sources.Any(source => source.Type == ExecSensor.Type.Name))
        {
            Terminal.Notice("Commands run here without the service's sandbox. 'edgenode status' shows how they fare inside it.");
        }

        SensorFacts[] sensors = await Task.WhenAll(sources.Select(source => ReadAsync(source, machine, running, invocation.Cancel)));
        return invocation.Report(
            new SensorList([.. sensors]),
            () => Terminal.Table([.. sensors.SelectMany(sensor => Describe(sensor).Select(line => (sensor.Stream, line)))]),
            sensors.All(sensor => sensor.Fault is null) ? ExitStatus.Done : ExitStatus.CheckFailed);
    }

    private static List<SensorFacts> AskRunningNode(DataFolder folder, CancellationToken cancel)
    {
        using ControlConnection? node = ControlClient.TryConnect(folder);
        var call = new Call(null, Stream.Null, Terminal.Notice, Terminal.Progress, cancel);
        return node is null ? [] : CommandJson.Read<SensorList>(ControlClient.Call(node, Running, CommandJson.Write(new Nothing()), call)).Sensors;
    }

    private static async Task<SensorFacts> ReadAsync(SensorSource source, Machine machine, List<SensorFacts> running, CancellationToken cancel)
    {
        // Talking to a chip between two of the node's own transfers could make the node sign a wrong value.
        if (source.Driver.IsExclusive && running.Find(sensor => sensor.Place == source.Driver.Place) is { } held)
        {
            return held with { FailedReads = null, FromRunningNode = true };
        }

        await using var reader = new SensorReader(source, new SensorContext(machine, DeviceClock.System));
        return SensorReport.Of(source, await reader.ReadAsync(cancel)) with { FromRunningNode = false };
    }

    private static IEnumerable<string> Describe(SensorFacts sensor)
    {
        foreach (ReadingFacts reading in sensor.Readings)
        {
            IEnumerable<string> values = reading.Channels.Select(channel => $"{channel.Name} {(channel.Value is { } value ? $"{value} {channel.Unit}".TrimEnd() : "failed")}");
            yield return (reading.Stream == sensor.Stream ? "" : $"{reading.Stream}: ") + string.Join(", ", values);
        }

        yield return $"  {sensor.Type}: {sensor.Place}{(sensor.FromRunningNode == true ? ". The running node holds it, and this is the node's last read" : "")}";
        foreach (Problem fault in new[] { sensor.Fault, sensor.Remark }.OfType<Problem>())
        {
            yield return $"  ! {fault.What} {fault.Remedy}";
        }
    }
}
