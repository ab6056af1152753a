using System.Text.Json.Serialization;
using EdgeNode.Cli.Commands;
using EdgeNode.Pipeline.Verifying;

namespace EdgeNode.Cli.Control;

/// <summary>The results that are only printed. Unlike those in <see cref="CommandJson"/>, they bring no code for reading into the binary.</summary>
[JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase, GenerationMode = JsonSourceGenerationMode.Serialization)]
[JsonSerializable(typeof(InitResult))]
[JsonSerializable(typeof(ScanResult))]
[JsonSerializable(typeof(EncodeResult))]
[JsonSerializable(typeof(VerdictFacts))]
[JsonSerializable(typeof(RefusedFacts))]
[JsonSerializable(typeof(RestoreResult))]
[JsonSerializable(typeof(KeyAddressResult))]
[JsonSerializable(typeof(KeyImportResult))]
[JsonSerializable(typeof(TrustResult))]
[JsonSerializable(typeof(InspectedList))]
[JsonSerializable(typeof(ScriptResult))]
[JsonSerializable(typeof(StateResult))]
[JsonSerializable(typeof(CompileResult))]
[JsonSerializable(typeof(DeployResult))]
[JsonSerializable(typeof(InvokeResult))]
internal sealed partial class PrintedJson : JsonSerializerContext;
