using System.Text.Json.Nodes;

namespace EdgeNode.Pipeline;

/// <summary>Something that is wrong, and what the operator can do about it. Both are whole sentences.</summary>
internal sealed record Problem(string What, string Remedy);

/// <summary>A figure for Prometheus. A name that ends in <c>_total</c> is a counter, and any other a gauge.</summary>
internal sealed record Metric(string Name, string Help, double Value, (string Name, string Value)? Label = null);

/// <summary>The state of a node at one moment, for programs, for people and for Prometheus. Each part adds its own.</summary>
internal sealed class Status
{
    /// <summary>What <c>status --json</c> prints. Names are in camel case, and times in ISO 8601.</summary>
    public JsonObject Facts { get; } = [];

    /// <summary>What <c>status</c> prints.</summary>
    public List<(string Label, string Text)> Lines { get; } = [];

    public List<Problem> Problems { get; } = [];

    /// <summary>Names are without the <c>edgenode_</c> that all of them get.</summary>
    public List<Metric> Metrics { get; } = [];

    public JsonObject ToJson()
    {
        var json = (JsonObject)Facts.DeepClone();
        json["problems"] = new JsonArray([.. Problems.Select(problem => new JsonObject { ["what"] = problem.What, ["remedy"] = problem.Remedy })]);
        return json;
    }
}
