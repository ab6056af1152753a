using System.Globalization;
using System.Text;
using EdgeNode.Core;

namespace EdgeNode.Web.Http;

/// <summary>A status in Prometheus's text format.</summary>
internal static class Prometheus
{
    public const string ContentType = "text/plain; version=0.0.4; charset=utf-8";

    public static byte[] Write(Status status)
    {
        Metric[] metrics =
        [
            new("build_info", "Always 1. The label is the version.", 1, ("version", Product.Version)),
            new("problems", "How many things 'edgenode status' reports as wrong.", status.Problems.Count),
            new("resident_memory_bytes", "The memory that the process holds.", Environment.WorkingSet),
            new("cpu_seconds_total", "Processor time used since the start.", Environment.CpuUsage.TotalTime.TotalSeconds),
            .. status.Metrics,
        ];
        var text = new StringBuilder();
        foreach (IGrouping<string, Metric> family in metrics.GroupBy(metric => $"edgenode_{metric.Name}"))
        {
            string type = family.Key.EndsWith("_total", StringComparison.Ordinal) ? "counter" : "gauge";
            text.Append(CultureInfo.InvariantCulture, $"# HELP {family.Key} {Escape(family.First().Help)}\n# TYPE {family.Key} {type}\n");
            foreach (Metric metric in family)
            {
                string label = metric.Label is null ? "" : $"{{{Label(metric.Label)}{(metric.SecondLabel is null ? "" : ",")}{Label(metric.SecondLabel)}}}";
                text.Append(CultureInfo.InvariantCulture, $"{family.Key}{label} {metric.Value}\n");
            }
        }

        return Encoding.UTF8.GetBytes(text.ToString());
    }

    private static string Label((string Name, string Value)? label) =>
        label is var (name, value) ? $"{name}=\"{Escape(value).Replace("\"", "\\\"", StringComparison.Ordinal)}\"" : "";

    private static string Escape(string text) => text.Replace("\\", "\\\\", StringComparison.Ordinal).Replace("\n", "\\n", StringComparison.Ordinal);
}
