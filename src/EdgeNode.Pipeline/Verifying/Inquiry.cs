using EdgeNode.Formats.Csv;
using EdgeNode.Proofs;
using EdgeNode.Rules;

namespace EdgeNode.Pipeline.Verifying;

/// <summary>What an inspector asks of a proof. The interval includes both its ends.</summary>
internal sealed record Inquiry
{
    /// <summary>The streams to judge, or none for all.</summary>
    public IReadOnlyList<string> Streams { get; init; } = [];

    /// <summary>Their own limits. With none, the declared ones apply.</summary>
    public Limits Limits { get; init; } = new();

    public long? FromNanos { get; init; }

    public long? ToNanos { get; init; }

    public bool RequiresComplete { get; init; }

    /// <summary>For the days and hours of means. With null it is the declared zone.</summary>
    public TimeZoneInfo? Zone { get; init; }

    /// <summary>Whether they named the device that they expect.</summary>
    public bool KnowsDevice { get; init; }

    /// <summary>Something about the inquiry itself that belongs among the warnings.</summary>
    public Warning? Caution { get; init; }

    public bool HasInterval => FromNanos is not null || ToNanos is not null;

    /// <summary>The zone that a stream's last declaration in a proof names, or UTC.</summary>
    /// <exception cref="FormatException">This machine does not know it.</exception>
    public static TimeZoneInfo DeclaredZone(Proof proof, string stream) => ZoneOf(proof.PlacesOf(stream).LastOrDefault()?.Declaration);

    /// <inheritdoc cref="DeclaredZone"/>
    public static TimeZoneInfo ZoneOf(Statement? declaration) => declaration?["device.time_zone"] is { } name
        ? TimeZones.Parse(name, problem => new FormatException($"The declared time zone {problem}, with --time-zone."))
        : TimeZoneInfo.Utc;
}
