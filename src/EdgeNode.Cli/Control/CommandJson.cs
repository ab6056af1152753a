using System.Buffers;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using EdgeNode.Cli.Commands;
using EdgeNode.Pipeline.Proving;
using EdgeNode.Pipeline.Verifying;

namespace EdgeNode.Cli.Control;

/// <summary>Every request and result of a command. What <c>--json</c> prints is released API: see the surface test.</summary>
[JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase, GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(ControlRequest))]
[JsonSerializable(typeof(ControlFailure))]
[JsonSerializable(typeof(Nothing))]
[JsonSerializable(typeof(InitResult))]
[JsonSerializable(typeof(StatusResult))]
[JsonSerializable(typeof(Core.AlarmList))]
[JsonSerializable(typeof(AckRequest))]
[JsonSerializable(typeof(NoteRequest))]
[JsonSerializable(typeof(Core.NoteFacts))]
[JsonSerializable(typeof(Pipeline.Alarms.Notifying.NotifyTestResult))]
[JsonSerializable(typeof(SensorList))]
[JsonSerializable(typeof(ScanResult))]
[JsonSerializable(typeof(ImportRequest))]
[JsonSerializable(typeof(ImportResult))]
[JsonSerializable(typeof(EncodeResult))]
[JsonSerializable(typeof(ExportRequest))]
[JsonSerializable(typeof(ExportResult))]
[JsonSerializable(typeof(AnchorRequest))]
[JsonSerializable(typeof(AnchorResult))]
[JsonSerializable(typeof(ProveRequest))]
[JsonSerializable(typeof(ProofSummary))]
[JsonSerializable(typeof(ReportRequest))]
[JsonSerializable(typeof(Pipeline.Reports.ReportSummary))]
[JsonSerializable(typeof(VerdictFacts))]
[JsonSerializable(typeof(RefusedFacts))]
[JsonSerializable(typeof(AuditRequest))]
[JsonSerializable(typeof(AuditResult))]
[JsonSerializable(typeof(RepairResult))]
[JsonSerializable(typeof(StreamCloseRequest))]
[JsonSerializable(typeof(StreamCloseResult))]
[JsonSerializable(typeof(BackupResult))]
[JsonSerializable(typeof(RestoreResult))]
[JsonSerializable(typeof(KeyAddressResult))]
[JsonSerializable(typeof(KeyImportResult))]
[JsonSerializable(typeof(SyncResult))]
[JsonSerializable(typeof(TrustResult))]
[JsonSerializable(typeof(InspectedList))]
[JsonSerializable(typeof(ScriptResult))]
[JsonSerializable(typeof(StateResult))]
[JsonSerializable(typeof(CompileRequest))]
[JsonSerializable(typeof(CompiledFiles))]
[JsonSerializable(typeof(CompileResult))]
[JsonSerializable(typeof(DeployResult))]
[JsonSerializable(typeof(InvokeResult))]
internal sealed partial class CommandJson : JsonSerializerContext
{
    public static byte[] Write<T>(T value, bool indented = false)
    {
        var bytes = new ArrayBufferWriter<byte>();
        using (var writer = new Utf8JsonWriter(bytes, new JsonWriterOptions { Indented = indented, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
        {
            JsonSerializer.Serialize(writer, value, typeof(T), Default);
        }

        return bytes.WrittenSpan.ToArray();
    }

    public static T Read<T>(byte[] json) => (T)JsonSerializer.Deserialize(json, typeof(T), Default)!;
}
