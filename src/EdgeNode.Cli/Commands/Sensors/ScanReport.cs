using System.Globalization;
using System.Text.Json.Nodes;
using EdgeNode.Cli.Shell;
using EdgeNode.Core;
using EdgeNode.Sensors;

namespace EdgeNode.Cli.Commands;

internal sealed record ScanResult(List<FoundSensor> Sensors, List<Problem> Problems);

/// <summary>The source has the keys of the sensor's <c>[[source]]</c>, which differ from type to type.</summary>
internal sealed record FoundSensor(string Place, string? Remark, JsonObject Source);

/// <summary>Prints a scan. Standard output gets only what can be appended to the configuration.</summary>
internal static class ScanReport
{
    public static int Print(Invocation invocation, Scan scan) => invocation.Report(
        new ScanResult(scan.Sensors.ConvertAll(Describe), scan.Faults.ConvertAll(fault => new Problem(fault.What, fault.Remedy))),
        () =>
        {
            scan.Sensors.ForEach(PrintSource);
            scan.Faults.ForEach(fault => Terminal.Notice(fault.ToString()));
            Terminal.Notice(scan.Sensors.Count == 0
                ? "Found no sensor that is not configured already. Those on SPI and GPIO cannot be found."
                : $"Found {Words.Count(scan.Sensors.Count, "sensor")} to add to {invocation.Folder.ConfigurationPath}. The node reads that file when it starts.");
        });

    private static FoundSensor Describe(Found found) =>
        new(found.Place, found.Remark, new JsonObject(found.Keys.Select(key => KeyValuePair.Create(key.Key, ToJson(key.Value)))));

    private static void PrintSource(Found found)
    {
        Terminal.Line();
        Terminal.Line($"# {found.Place}{(found.Remark is null ? "" : $". {found.Remark}")}");
        Terminal.Line("[[source]]");
        foreach ((string key, object value) in found.Keys)
        {
            Terminal.Line($"{key} = {(key == "address" ? $"0x{value:x2}" : ToToml(value))}");
        }
    }

    /// <summary>The terminal writes control characters as escapes that TOML knows.</summary>
    private static string ToToml(object value) => value switch
    {
        long number => number.ToString(CultureInfo.InvariantCulture),
        string text => $"\"{text.Replace("\\", "\\\\", StringComparison.Ordinal).Replace("\"", "\\\"", StringComparison.Ordinal)}\"",
        _ => $"[{string.Join(", ", ((IEnumerable<object>)value).Select(ToToml))}]",
    };

    private static JsonNode? ToJson(object value) => value switch
    {
        long number => number,
        string text => text,
        _ => new JsonArray([.. ((IEnumerable<object>)value).Select(ToJson)]),
    };
}
