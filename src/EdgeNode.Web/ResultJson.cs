using System.Text.Json.Serialization;
using EdgeNode.Core;
using EdgeNode.Pipeline.Proving;

namespace EdgeNode.Web;

/// <summary>An anchor, with the head that it covers.</summary>
internal sealed record ReceiptFacts(uint Block, string BlockHash, string Transaction, string Time, string Device, string Log, long Size);

internal sealed record AnchorList(List<ReceiptFacts> Anchors, string? Next);

/// <summary>The typed results of the API. Readings and series are written as they are read, and Neo's methods in Neo's shapes.</summary>
[JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase, GenerationMode = JsonSourceGenerationMode.Serialization)]
[JsonSerializable(typeof(StatusFacts))]
[JsonSerializable(typeof(AlarmList))]
[JsonSerializable(typeof(NoteList))]
[JsonSerializable(typeof(Pipeline.Alarms.Notifying.NotifyTestResult))]
[JsonSerializable(typeof(AnchorList))]
[JsonSerializable(typeof(ProofSummary))]
internal sealed partial class ResultJson : JsonSerializerContext;
