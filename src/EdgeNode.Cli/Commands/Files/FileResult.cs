namespace EdgeNode.Cli.Commands;

internal sealed record ChannelFacts(string Name, string Unit);

/// <summary>What was understood of a file: the fields that the results of <c>import</c> and <c>encode</c> share.</summary>
internal record FileResult
{
    public long Readings { get; init; }

    public string From { get; init; } = "";

    public string To { get; init; } = "";

    public List<ChannelFacts> Channels { get; init; } = [];

    public string TimeColumn { get; init; } = "";

    public string Times { get; init; } = "";

    public bool ZoneAssumed { get; init; }

    public string Format { get; init; } = "";

    public string Encoding { get; init; } = "";

    public string Delimiter { get; init; } = "";

    public string DecimalMark { get; init; } = "";

    public List<string> Notices { get; init; } = [];
}
