using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using EdgeNode.Chain;
using EdgeNode.Chain.Scripts;
using EdgeNode.Chain.State;

namespace EdgeNode.Network;

/// <summary>A run of a script, by an RPC server's word. The stack has the shape that Neo's nodes give it.</summary>
internal sealed record Execution(bool HasHalted, JsonArray Stack, long Datoshi, string? Fault);

/// <summary>A node's JSON-RPC, as the C# node and NeoGo speak it. Its answers are advice, never proof. It fails with <see cref="IOException"/>.</summary>
internal sealed class RpcClient(Uri address) : IDisposable
{
    public const int MaxReplyBytes = 6 << 20;
    public const int MaxMessageLength = 200;

    private readonly HttpClient http = new(new SocketsHttpHandler { AllowAutoRedirect = false, UseProxy = !address.IsLoopback })
    {
        MaxResponseContentBufferSize = MaxReplyBytes,
        Timeout = TimeSpan.FromSeconds(30),
    };

    /// <summary>The address without its path, which often holds an access token.</summary>
    public string Name { get; } = $"{address.Scheme}://{address.Authority}";

    public Task<uint> HeightAsync(CancellationToken stop) => CallAsync("getblockcount", [], result => (uint)(result.Whole(1, uint.MaxValue) - 1), stop);

    public Task<Header> HeaderAsync(uint index, CancellationToken stop) => CallAsync("getblockheader", [index], result => Header.Parse(result.Base64()), stop);

    public Task<Header?> HeaderAsync(Hash256 hash, CancellationToken stop) =>
        CallAsync<Header?>("getblockheader", [hash.ToString()], result => Header.Parse(result.Base64()), stop, _ => null);

    public Task<byte[]> BlockAsync(uint index, CancellationToken stop) => CallAsync("getblock", [index], result => result.Base64(), stop);

    /// <summary>Null when the node has the transaction, now or from before; otherwise its reason for refusing.</summary>
    public Task<string?> SendAsync(Transaction transaction, CancellationToken stop) => CallAsync<string?>(
        "sendrawtransaction", [Encode(transaction)], _ => null, stop, Refusal);

    public Task<long> NetworkFeeAsync(Transaction transaction, CancellationToken stop) =>
        CallAsync("calculatenetworkfee", [Encode(transaction)], result => result["networkfee"].Whole(0, long.MaxValue), stop);

    /// <summary>In datoshi.</summary>
    public async Task<long> BalanceAsync(Hash160 account, CancellationToken stop) =>
        await InvokeAsync(NativeContracts.Gas, "balanceOf", [account], long.MaxValue, stop) ?? throw Failed("balanceOf faulted");

    public async Task<FeePolicy> FeePolicyAsync(CancellationToken stop)
    {
        Task<long?> Ask(string method, decimal max) => InvokeAsync(NativeContracts.Policy, method, [], (long)max, stop);

        // Since the hard fork Faun the factor may have four decimals, which only getExecPicoFeeFactor shows. Older nodes lack that method.
        return new FeePolicy(
            await Ask("getFeePerByte", FeePolicy.MaxFeePerByte) ?? throw Failed("getFeePerByte faulted"),
            await Ask("getExecPicoFeeFactor", FeePolicy.MaxExecFeeFactor * FeePolicy.PicoPerDatoshi) / FeePolicy.PicoPerDatoshi
                ?? await Ask("getExecFeeFactor", FeePolicy.MaxExecFeeFactor) ?? throw Failed("getExecFeeFactor faulted"));
    }

    /// <summary>The newest state root that the state validators have signed, as the server has it.</summary>
    public async Task<StateRoot> StateRootAsync(CancellationToken stop)
    {
        static Witness ReadWitness(JsonField witness) => new(witness["invocation"].Base64(), witness["verification"].Base64());
        uint index = await CallAsync("getstateheight", [], result => (uint?)result.Optional("validatedrootindex")?.Whole(0, uint.MaxValue), stop)
            ?? throw Failed("the server has no signed state root");
        return await CallAsync("getstateroot", [index], root => new StateRoot(index, root["roothash"].Hash256(), root["witnesses"].List(1, ReadWitness).FirstOrDefault()), stop);
    }

    /// <summary>Null when the server says that there is no such entry, which cannot be proved.</summary>
    public Task<byte[]?> StateProofAsync(Hash256 root, StorageKey key, CancellationToken stop) => CallAsync<byte[]?>(
        "getproof",
        [root.ToString(), key.Contract.ToString(), Convert.ToBase64String(key.Key)],
        result => result.Base64(),
        stop,
        reason => reason.Contains("Unknown storage item", StringComparison.OrdinalIgnoreCase) ? null : throw Failed($"getproof was refused: {reason}"));

    /// <summary>Runs a script on the server, and changes nothing.</summary>
    public Task<Execution> TryAsync(byte[] script, Signer? signer, CancellationToken stop)
    {
        JsonNode[] signers = signer is null ? [] : [new JsonArray(new JsonObject { ["account"] = signer.Account.ToString(), ["scopes"] = signer.Scopes.ToString() })];
        return CallAsync("invokescript", [Convert.ToBase64String(script), .. signers], result => ReadExecution(result, "state"), stop);
    }

    /// <summary>What came of a transaction. Null when the server does not know it, or keeps no logs.</summary>
    public Task<Execution?> ExecutionAsync(Hash256 transaction, CancellationToken stop) => CallAsync(
        "getapplicationlog", [transaction.ToString()], log => log["executions"].List(1, one => ReadExecution(one, "vmstate")).FirstOrDefault(), stop, _ => null);

    /// <summary>The JSON of a contract's manifest.</summary>
    public Task<string> ManifestAsync(Hash160 contract, CancellationToken stop) => CallAsync("getcontractstate", [contract.ToString()], result => result["manifest"].Json, stop);

    public void Dispose() => http.Dispose();

    private static string Encode(Transaction transaction) => Convert.ToBase64String(transaction.ToArray());

    // The C# node says "Insufficient funds" of a fee that is too low as well as of an empty account.
    private static string? Refusal(string reason) =>
        reason.Contains("already", StringComparison.OrdinalIgnoreCase) ? null
        : reason.Contains("InsufficientFunds", StringComparison.Ordinal) || reason == "Insufficient funds" ? "the fee is too low, or the account cannot pay it"
        : reason;

    // NeoGo puts the cause in "data". The C# node puts it in the message, and may put a stack trace in "data".
    private static string Reason(JsonField error)
    {
        string message = error["message"].Text();
        string detail = error.Optional("data") is { Kind: JsonValueKind.String } data ? data.Text() : "";
        bool adds = !message.Contains(detail, StringComparison.Ordinal) && !detail.TrimStart().StartsWith("at ", StringComparison.Ordinal);
        return Printable(adds ? $"{message}: {detail}" : message);
    }

    private static string Printable(string text) => string.Concat(text.Take(MaxMessageLength).Select(letter => letter is >= ' ' and <= '~' ? letter : '?'));

    private static Execution ReadExecution(JsonField result, string state) => new(
        result[state].Text() == "HALT",
        result.Optional("stack") is { Kind: JsonValueKind.Array } stack ? JsonNode.Parse(stack.Json)!.AsArray() : [],
        result["gasconsumed"].Whole(0, long.MaxValue / 2),
        result.Optional("exception") is { } fault ? Printable(fault.Text()) : null);

    private Task<long?> InvokeAsync(Hash160 contract, string method, object?[] arguments, long max, CancellationToken stop) => CallAsync<long?>(
        "invokescript",
        [Convert.ToBase64String(new ScriptBuilder().Call(contract, method, arguments).ToArray())],
        result => result["state"].Text() == "HALT" && result["stack"].List(1, item => item["value"].Whole(0, max)) is [var value] ? value : null,
        stop);

    private async Task<T> CallAsync<T>(string method, JsonNode[] parameters, Func<JsonField, T> read, CancellationToken stop, Func<string, T>? refused = null)
    {
        var request = new JsonObject { ["jsonrpc"] = "2.0", ["id"] = 1, ["method"] = method, ["params"] = new JsonArray(parameters) };
        int status = 0;
        try
        {
            using var content = new StringContent(request.ToJsonString(), Encoding.UTF8, "application/json");
            using HttpResponseMessage response = await http.PostAsync(address, content, stop);

            // NeoGo sends its errors with a status of 400 or more, so the body is read whatever the status.
            status = (int)response.StatusCode;
            using JsonDocument document = JsonDocument.Parse(await response.Content.ReadAsByteArrayAsync(stop));
            var reply = new JsonField(document.RootElement);
            return reply.Optional("error") is not { } error ? read(reply["result"])
                : refused is not null ? refused(Reason(error))
                : throw Failed($"{method} was refused: {Reason(error)}");
        }
        catch (Exception error) when (error is JsonException or FormatException or InvalidDataException)
        {
            throw Failed($"the reply to {method} (HTTP {status}) is not what a Neo node sends{(error is JsonException ? "" : $": {error.Message}")}");
        }
        catch (Exception error) when (error is HttpRequestException || (error is OperationCanceledException && !stop.IsCancellationRequested))
        {
            throw Failed(error is HttpRequestException ? error.GetBaseException().Message : "it did not answer in time");
        }
    }

    private static IOException Failed(string cause) => new($"RPC failed: {cause.TrimEnd('.')}.");
}
