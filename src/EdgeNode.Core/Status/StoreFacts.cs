namespace EdgeNode.Core;

/// <summary><paramref name="Newest"/> is the time of what was recorded last. A sender's wrong date can put <paramref name="To"/> far later.</summary>
internal sealed record StreamFacts(string Name, long Readings, long UnsealedReadings, long Batches, string From, string To, string Newest);

internal sealed record SpaceFacts(long Bytes, long FreeBytes);
