namespace EdgeNode.Core;

internal sealed record MqttFacts(string Broker, bool Embedded, bool Connected, long Messages, long Unreadable, long RetainedSkipped, long Empty, long PassedOver, long Unmatched, long Undelivered);

internal sealed record OutboxFacts(long Batches);

/// <summary>On a device that anchors through a gateway.</summary>
internal sealed record GatewayLinkFacts(string? Gateway, bool Online, long RefusedReplies);

/// <summary>On a gateway.</summary>
internal sealed record FleetFacts(int Allowed, int Copied, int Waiting, RefusalFacts Refused, List<FleetDeviceFacts> Devices);

internal sealed record RefusalFacts(long Stranger, long Invalid, long Replay, long Fork);

internal sealed record FleetDeviceFacts(string Address, long Batches, long Unanchored, string? LastHeard, bool Forked);
