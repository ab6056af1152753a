namespace EdgeNode.Core;

/// <summary>Something that is wrong, and what the operator can do about it. Both are whole sentences.</summary>
internal sealed record Problem(string What, string Remedy);

/// <summary>A figure for Prometheus. A name that ends in <c>_total</c> is a counter, and any other a gauge.</summary>
internal sealed record Metric(string Name, string Help, double Value, (string Name, string Value)? Label = null)
{
    public (string Name, string Value)? SecondLabel { get; init; }
}

/// <summary>One line of what <c>status</c> prints.</summary>
internal sealed record StatusLine(string Label, string Text);

/// <summary>The state of a node at one moment, for programs, for people and for Prometheus. Each part adds its own.</summary>
internal sealed class Status
{
    /// <summary>What <c>status --json</c> prints.</summary>
    public StatusFacts Facts { get; } = new();

    /// <summary>What <c>status</c> prints.</summary>
    public List<StatusLine> Lines { get; } = [];

    public List<Problem> Problems => Facts.Problems;

    /// <summary>Names are without the <c>edgenode_</c> that all of them get.</summary>
    public List<Metric> Metrics { get; } = [];

    public void AddLine(string label, string text) => Lines.Add(new StatusLine(label, text));
}
