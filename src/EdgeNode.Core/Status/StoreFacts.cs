namespace EdgeNode.Core;

internal sealed record StreamFacts(string Name, long Readings, long UnsealedReadings, long Batches, string From, string To);

internal sealed record SpaceFacts(long Bytes, long FreeBytes);
