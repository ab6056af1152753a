using EdgeNode.Proofs;

namespace EdgeNode.Storage;

/// <summary>One batch: its number in its stream, its position in its log, and its times.</summary>
internal sealed record BatchEntry(LogId Log, long Number, long Position, RowSpan Span);
