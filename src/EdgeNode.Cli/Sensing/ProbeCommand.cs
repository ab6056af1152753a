using System.CommandLine;
using System.Text.Json.Nodes;
using EdgeNode.Cli.Control;
using EdgeNode.Cli.Setup;
using EdgeNode.Cli.Shell;
using EdgeNode.Pipeline.Sensing;
using EdgeNode.Sources;
using EdgeNode.Sources.Sensors;

namespace EdgeNode.Cli.Sensing;

internal static class ProbeCommand
{
    private static readonly Option<bool> Scanning = new("--scan") { Description = "Find the sensors that are attached and not configured, and print a [[source]] for each." };
    private static readonly Option<string?> SysRoot = new("--sys-root") { HelpName = "DIR", Description = "Look for sys, dev and proc in this folder, not in /." };
    private static readonly Operation Running = new("sensors", (node, _) => new JsonObject { ["sensors"] = node.GetStatus().Facts["sensors"]?.DeepClone() ?? new JsonArray() });

    public static Command Create() =>
        new Verb("probe", "Read each sensor once and store nothing, or find what is attached.", "edgenode probe\nedgenode probe --scan", RunAsync, Running) { Scanning, SysRoot, Options.Data, Options.Json };

    private static async Task<int> RunAsync(Invocation invocation)
    {
        string root = invocation.Get(SysRoot) ?? "/";
        var machine = new Machine(Directory.Exists(root) ? Path.GetFullPath(root) : throw new FormatException($"--sys-root names no folder: '{root}'."));
        DataFolder folder = invocation.Folder;

        // As the service's user, so that what works here works there.
        using IDisposable? owner = Ownership.ActAsOwnerOf(folder.Path);
        IReadOnlyList<SensorSource> sources = folder.ReadConfiguration().Node.Sensors.Sources;
        List<JsonObject> running = AskRunningNode(folder, invocation.Cancel);
        if (invocation.Get(Scanning))
        {
            IEnumerable<string> places = sources.Select(source => source.Driver.Place).Concat(running.Select(sensor => (string)sensor["place"]!));
            return ScanReport.Print(invocation, new Scan(machine, places, sources.Select(source => source.Stream)));
        }

        if (sources.Count == 0)
        {
            folder.RequireKey();
            Terminal.Notice($"{folder.ConfigurationPath} has no sensors. 'edgenode probe --scan' finds those that are attached.");
        }

        JsonObject[] sensors = await Task.WhenAll(sources.Select(source => ReadAsync(source, machine, running, invocation.Cancel)));
        return invocation.Report(
            new JsonObject { ["sensors"] = new JsonArray(sensors) },
            () => Terminal.Table([.. sensors.SelectMany(sensor => Describe(sensor).Select(line => ((string)sensor["stream"]!, line)))]),
            sensors.All(sensor => sensor["fault"] is null) ? ExitStatus.Done : ExitStatus.CheckFailed);
    }

    private static List<JsonObject> AskRunningNode(DataFolder folder, CancellationToken cancel)
    {
        using Frames? node = ControlClient.TryConnect(folder);
        return node is null ? [] : [.. ControlClient.Call(node, Running, new Call([], null, Stream.Null, Terminal.Notice, Terminal.Progress, cancel))["sensors"]!.AsArray().OfType<JsonObject>()];
    }

    private static async Task<JsonObject> ReadAsync(SensorSource source, Machine machine, List<JsonObject> running, CancellationToken cancel)
    {
        // Talking to a chip between two of the node's own transfers could make the node sign a wrong value.
        if (source.Driver.IsExclusive && running.Find(sensor => (string?)sensor["place"] == source.Driver.Place) is { } held)
        {
            var copy = (JsonObject)held.DeepClone();
            copy.Remove("failedReads");
            copy["fromRunningNode"] = true;
            return copy;
        }

        await using var reader = new SensorReader(source, new Surroundings(machine, DeviceClock.System));
        JsonObject json = OutcomeJson.Of(source, await reader.ReadAsync(cancel));
        json["fromRunningNode"] = false;
        return json;
    }

    private static IEnumerable<string> Describe(JsonObject sensor)
    {
        foreach (JsonNode? reading in sensor["readings"]!.AsArray())
        {
            string stream = (string)reading!["stream"]!;
            yield return (stream == (string?)sensor["stream"] ? "" : $"{stream}: ") + string.Join(", ", reading["channels"]!.AsArray()
                .Select(channel => $"{channel!["name"]} {(channel["value"] is { } value ? $"{value} {channel["unit"]}".TrimEnd() : "failed")}"));
        }

        yield return $"  {sensor["type"]}: {sensor["place"]}{((bool)sensor["fromRunningNode"]! ? ". The running node holds it, and this is the node's last read" : "")}";
        foreach (JsonNode fault in new[] { sensor["fault"], sensor["remark"] }.OfType<JsonNode>())
        {
            yield return $"  ! {fault["what"]} {fault["remedy"]}";
        }
    }
}
