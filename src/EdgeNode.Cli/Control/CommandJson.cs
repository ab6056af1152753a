using System.Buffers;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using EdgeNode.Cli.Commands;
using EdgeNode.Pipeline.Proving;

namespace EdgeNode.Cli.Control;

/// <summary>Every request and result that crosses the control socket. What <c>--json</c> prints is released API: see the surface test.</summary>
[JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase, GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(ControlRequest))]
[JsonSerializable(typeof(ControlFailure))]
[JsonSerializable(typeof(Nothing))]
[JsonSerializable(typeof(StatusResult))]
[JsonSerializable(typeof(Core.AlarmList))]
[JsonSerializable(typeof(AckRequest))]
[JsonSerializable(typeof(NoteRequest))]
[JsonSerializable(typeof(Core.NoteFacts))]
[JsonSerializable(typeof(Pipeline.Alarms.Notifying.NotifyTestResult))]
[JsonSerializable(typeof(SensorList))]
[JsonSerializable(typeof(ImportRequest))]
[JsonSerializable(typeof(ImportResult))]
[JsonSerializable(typeof(ExportRequest))]
[JsonSerializable(typeof(ExportResult))]
[JsonSerializable(typeof(AnchorRequest))]
[JsonSerializable(typeof(AnchorResult))]
[JsonSerializable(typeof(ProveRequest))]
[JsonSerializable(typeof(ProofSummary))]
[JsonSerializable(typeof(ReportRequest))]
[JsonSerializable(typeof(Pipeline.Reports.ReportSummary))]
[JsonSerializable(typeof(AuditRequest))]
[JsonSerializable(typeof(AuditResult))]
[JsonSerializable(typeof(RepairResult))]
[JsonSerializable(typeof(StreamCloseRequest))]
[JsonSerializable(typeof(StreamCloseResult))]
[JsonSerializable(typeof(BackupResult))]
[JsonSerializable(typeof(SyncResult))]
[JsonSerializable(typeof(CompileRequest))]
[JsonSerializable(typeof(CompiledFiles))]
internal sealed partial class CommandJson : JsonSerializerContext
{
    public static byte[] Write<T>(T value, bool indented = false)
    {
        var bytes = new ArrayBufferWriter<byte>();
        using (var writer = new Utf8JsonWriter(bytes, new JsonWriterOptions { Indented = indented, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
        {
            JsonSerializer.Serialize(writer, value, Default.GetTypeInfo(typeof(T)) ?? PrintedJson.Default.GetTypeInfo(typeof(T))!);
        }

        return bytes.WrittenSpan.ToArray();
    }

    public static T Read<T>(byte[] json) => (T)JsonSerializer.Deserialize(json, typeof(T), Default)!;
}
