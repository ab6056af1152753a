using EdgeNode.Core;

namespace EdgeNode.Sensors.Tests.Simulation;

/// <summary>Readings as one line, for comparing with a literal.</summary>
internal static class Shown
{
    /// <summary>The values of the next read, then its fault after a <c>!</c> and its remark after a <c>?</c>.</summary>
    public static async Task<string> NextAsync(this SensorReader reader)
    {
        Sensors.Outcome outcome = await reader.ReadAsync(TestContext.Current.CancellationToken);
        return string.Join(" | ", outcome.Readings.Select(Show)) + (outcome.Fault is { } fault ? $" ! {fault}" : "") + (outcome.Remark is { } remark ? $" ? {remark}" : "");
    }

    public static string Show(this Reading reading) =>
        string.Join(", ", reading.Fields.Select(field => $"{field.Channel.Name} {(field.Value.Kind == ValueKind.Failed ? "failed" : $"{field.Value} {field.Channel.Unit}".TrimEnd())}"));

    public static void Begins(string expected, string actual) => Assert.StartsWith(expected, actual, StringComparison.Ordinal);

    public static void Has(string expected, string actual) => Assert.Contains(expected, actual, StringComparison.Ordinal);
}
