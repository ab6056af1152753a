using System.Text.Json.Serialization;

namespace EdgeNode.Core;

/// <summary>
/// The JSON of <c>status</c> and <c>getstatus</c>. Times are ISO 8601. The section of a part that the node does not have is left out.
/// </summary>
internal sealed class StatusFacts
{
    public string Device { get; set; } = "";

    public bool Running { get; set; }

    public NetworkFacts? Network { get; set; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public List<StreamFacts>? Streams { get; set; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public long? Backlog { get; set; }

    public AnchorFacts? LastAnchor { get; set; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public SpaceFacts? Store { get; set; }

    public bool Paused { get; set; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public ClockFacts? Clock { get; set; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public List<SensorFacts>? Sensors { get; set; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public HeaderFacts? Tip { get; set; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public List<PeerFacts>? Peers { get; set; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public List<HeaderFacts>? Fork { get; set; }

    public PendingAnchorFacts? PendingAnchor { get; set; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public FeeFacts? Fees { get; set; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public MqttFacts? Mqtt { get; set; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public GatewayLinkFacts? Via { get; set; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public FleetFacts? Gateway { get; set; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public OutboxFacts? Outbox { get; set; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public List<ContractFacts>? Contracts { get; set; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int? ProcessId { get; set; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public bool? UnderSystemd { get; set; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public WebFacts? Web { get; set; }

    /// <summary>Those that have not cleared.</summary>
    public List<AlarmFacts> Alarms { get; set; } = [];

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public List<WatchedStreamFacts>? Watched { get; set; }

    public List<Problem> Problems { get; set; } = [];

    /// <summary>Only in <c>getstatus</c>, like <see cref="Lines"/>.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Version { get; set; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public List<StatusLine>? Lines { get; set; }
}

internal sealed record ClockFacts(string Time, bool Synced);

internal sealed record WebFacts(string Url, bool Listening, bool Acknowledge);
