using System.CommandLine;
using System.Globalization;
using System.Net.Sockets;
using EdgeNode.DevNet;

var folder = new Option<string>("--dir") { Description = "The folder that holds the chain and network.json", Required = true };
var address = new Argument<string>("ADDRESS") { Description = "A Neo N3 address" };
var port = Whole("--port", "The P2P port on 127.0.0.1. Left out: the last one, or else a free one", 0, ushort.MaxValue);
var validators = Whole("--validators", "How many validators a new chain has: 1, 4 or 7 (the default)", 1, 7);
var blockMillis = Whole("--block-ms", "Milliseconds between blocks (default 1000)", 1, 3_600_000);
var prefill = Whole("--prefill", "Start a new chain with this many empty blocks", 0, 10_000_000);
var handovers = Whole("--handovers", "Change the validators this many times within those blocks", 0, 10_000);
var handoverEvery = Whole("--handover-every", "Go on changing the validators, every this many blocks", 1, int.MaxValue);
var sets = Whole("--validator-sets", "Take turns among this many sets, so that they return. Left out: each set is new", 2, 10_000);
var funded = new Option<string[]>("--fund") { Description = "Send 1000 GAS to this address before 'ready'. May be repeated" };
var rpc = new Option<bool>("--rpc") { Description = "Also serve JSON-RPC, for contracts and state proofs, and name it in network.json" };
var gas = Whole("--gas", "How much to send (default 1000)", 1, 1_000_000);
var feePerByte = Whole("--fee-per-byte", "Datoshi for each byte of a transaction (a chain starts at 1000)", 0, 1_000_000);
var execFeeFactor = Whole("--exec-fee-factor", "Datoshi for each unit of execution (a chain starts at 30)", 1, 100);
validators.AcceptOnlyFromAmong("1", "4", "7");
feePerByte.Required = execFeeFactor.Required = true;

var run = new Command("run", "Run the network until stopped. Writes DIR/network.json, then prints 'ready'")
{
    folder, port, validators, blockMillis, prefill, handovers, handoverEvery, sets, funded, rpc,
};
run.SetAction((line, stop) => Service.RunAsync(
    new RunOptions(
        line.GetRequiredValue(folder), line.GetValue(port), line.GetValue(validators), line.GetValue(blockMillis) ?? 1000,
        line.GetValue(prefill) ?? 0, line.GetValue(handovers) ?? 0, line.GetValue(handoverEvery), line.GetValue(sets), line.GetValue(funded) ?? [],
        line.GetValue(rpc)),
    stop));

var fund = new Command("fund", "Send GAS to an address and wait for the block") { address, folder, gas };
fund.SetAction((line, stop) => Ask(line, stop, "fund", line.GetRequiredValue(address), line.GetValue(gas) ?? Service.DefaultGas));

var balance = new Command("balance", "Print the GAS that an address holds") { address, folder };
balance.SetAction((line, stop) => Ask(line, stop, "balance", line.GetRequiredValue(address)));

var policy = new Command("policy", "Change the fees, as a committee would. network.json is not told") { folder, feePerByte, execFeeFactor };
policy.SetAction((line, stop) => Ask(line, stop, "policy", line.GetValue(feePerByte), line.GetValue(execFeeFactor)));

ParseResult parsed = new RootCommand("A private network of the reference Neo node, on loopback only") { run, fund, balance, policy }.Parse(args);
try
{
    int status = await parsed.InvokeAsync(new InvocationConfiguration { EnableDefaultExceptionHandler = false });
    return parsed.Errors.Count > 0 ? 2 : status;
}
catch (Exception error) when (error is FormatException or IOException or SocketException or TimeoutException or UnauthorizedAccessException)
{
    Console.Error.WriteLine($"edgenode-devnet: {error.Message}");
    return error is FormatException ? 2 : 3;
}

async Task Ask(ParseResult line, CancellationToken stop, params object?[] words)
{
    if (line.GetResult(address) is not null)
    {
        Treasury.ParseAddress(line.GetRequiredValue(address));
    }

    Console.WriteLine(await Control.AskAsync(line.GetRequiredValue(folder), string.Join(' ', words), stop));
}

static Option<int?> Whole(string name, string description, int min, int max) => new(name)
{
    Description = description,
    HelpName = "N",
    CustomParser = result =>
    {
        if (!int.TryParse(result.Tokens[0].Value, CultureInfo.InvariantCulture, out int value) || value < min || value > max)
        {
            result.AddError($"{name} must be a whole number from {min} to {max}.");
        }

        return value;
    },
};
