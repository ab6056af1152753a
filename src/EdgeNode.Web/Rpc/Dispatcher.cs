using System.Buffers;
using System.Text.Json;
using System.Text.Unicode;
using EdgeNode.Core;
using EdgeNode.Pipeline;
using Microsoft.Extensions.Logging;

namespace EdgeNode.Web.Rpc;

/// <summary>JSON-RPC 2.0: one message in and at most one out, whatever carries them.</summary>
internal sealed class Dispatcher(Method[] methods, TimeProvider time, ILogger log)
{
    public const int MaxCalls = 32;
    public const int MaxDepth = 8;

    /// <summary>A page of results ends at this size. So does a batch's reply, whose other calls are refused.</summary>
    public const int MaxReplyBytes = 1 << 20;

    public static readonly TimeSpan LongestRequest = TimeSpan.FromSeconds(60);

    /// <summary>The same, with methods that only one connection has.</summary>
    public Dispatcher With(params Method[] more) => new([.. methods, .. more], time, log);

    /// <summary>The reply, which is empty when the message held only notifications.</summary>
    public async Task<ReadOnlyMemory<byte>> AnswerAsync(ReadOnlyMemory<byte> message, CancellationToken cancel)
    {
        using JsonDocument? document = Parse(message);
        if (document is null)
        {
            return Failure("null", new RpcException(RpcCode.ParseError, $"The request is not JSON in UTF-8, or is nested deeper than {MaxDepth}."));
        }

        JsonElement root = document.RootElement;
        bool isBatch = root.ValueKind == JsonValueKind.Array;
        if (isBatch && root.GetArrayLength() is 0 or > MaxCalls)
        {
            return Failure("null", new RpcException(RpcCode.InvalidRequest, $"A batch has 1 to {MaxCalls} calls."));
        }

        using var timeout = new CancellationTokenSource(LongestRequest, time);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(cancel, timeout.Token);
        if (!isBatch)
        {
            return await AnswerAsync(root, hasRoom: true, either.Token);
        }

        var replies = new ArrayBufferWriter<byte>();
        foreach (JsonElement call in root.EnumerateArray())
        {
            if (await AnswerAsync(call, replies.WrittenCount < MaxReplyBytes, either.Token) is { Length: > 0 } reply)
            {
                replies.Write(replies.WrittenCount == 0 ? "["u8 : ","u8);
                replies.Write(reply);
            }
        }

        replies.Write(replies.WrittenCount == 0 ? [] : "]"u8);
        return replies.WrittenMemory;
    }

    private static JsonDocument? Parse(ReadOnlyMemory<byte> message)
    {
        try
        {
            // The parser takes a string that escapes half a surrogate pair, and only throws when that string is read.
            for (var reader = new Utf8JsonReader(message.Span); reader.Read();)
            {
                _ = reader.ValueIsEscaped ? reader.GetString() : null;
            }

            return Utf8.IsValid(message.Span) ? JsonDocument.Parse(message, new JsonDocumentOptions { MaxDepth = MaxDepth }) : null;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return null;
        }
    }

    private static JsonElement Member(JsonElement call, string name) =>
        call.ValueKind == JsonValueKind.Object && call.TryGetProperty(name, out JsonElement member) ? member : default;

    private static byte[] Reply(string id, Action<Utf8JsonWriter> writeOutcome) => JsonBytes.WriteObject(json =>
    {
        json.WriteString("jsonrpc", "2.0");
        json.WritePropertyName("id");
        json.WriteRawValue(id);
        writeOutcome(json);
    });

    private static byte[] Failure(string id, RpcException error) => Reply(id, json =>
    {
        json.WriteStartObject("error");
        json.WriteNumber("code", (int)error.Code);
        json.WriteString("message", error.Message);
        json.WriteEndObject();
    });

    private async Task<byte[]> AnswerAsync(JsonElement call, bool hasRoom, CancellationToken cancel)
    {
        JsonElement id = Member(call, "id");
        JsonElement name = Member(call, "method");
        JsonElement parameters = Member(call, "params");
        bool isNotification = id.ValueKind == JsonValueKind.Undefined;
        bool hasId = id.ValueKind is JsonValueKind.String or JsonValueKind.Number or JsonValueKind.Null;
        if (!(hasId || isNotification) || name.ValueKind != JsonValueKind.String
            || Member(call, "jsonrpc") is not { ValueKind: JsonValueKind.String } version || !version.ValueEquals("2.0")
            || parameters.ValueKind is not (JsonValueKind.Array or JsonValueKind.Object or JsonValueKind.Undefined or JsonValueKind.Null))
        {
            return Failure(hasId ? id.GetRawText() : "null", new RpcException(RpcCode.InvalidRequest, """A request is like {"jsonrpc":"2.0","id":1,"method":"getstatus","params":[]}."""));
        }

        try
        {
            Method method = Array.Find(methods, known => name.ValueEquals(known.Name))
                ?? throw new RpcException(RpcCode.MethodNotFound, $"There is no such method. The methods here are: {string.Join(", ", methods.Select(known => known.Name))}.");
            byte[] result = hasRoom
                ? await method.CallAsync(new Arguments(method.Parameters, parameters), cancel)
                : throw new RpcException(RpcCode.OverLimit, $"The reply to this batch has reached {Words.Size(MaxReplyBytes)}. Send this call by itself.");
            return isNotification ? [] : Reply(id.GetRawText(), json => json.WriteRaw("result", result));
        }
        catch (Exception error)
        {
            return isNotification ? [] : Failure(id.GetRawText(), Explain(error));
        }
    }

    private RpcException Explain(Exception error)
    {
        switch (error)
        {
            case RpcException known:
                return known;
            case UserException or FormatException:
                return new RpcException(RpcCode.InvalidParams, error.Message);
            case IOException or InvalidDataException or UnauthorizedAccessException or TimeoutException:
                return new RpcException(RpcCode.Unavailable, DiskErrors.Explain(error));
            case OperationCanceledException:
                return new RpcException(RpcCode.Unavailable, $"There was no answer within {Durations.Format(LongestRequest)}, or the node is stopping.");
            default:
                log.LogError(error, "A call of the API failed: {Cause}", error.Message);
                return new RpcException(RpcCode.InternalError, "The call failed. The node's log has the cause.");
        }
    }
}
