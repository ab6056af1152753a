using EdgeNode.Chain.Scripts;
using EdgeNode.Codec;
using EdgeNode.Contracts;
using EdgeNode.Rules;
using Neo.Extensions;
using Neo.VM;

namespace EdgeNode.Chain.Tests.Contracts;

public sealed class CompilerTests
{
    private const string Cold = "temperature between 2 and 8";

    private static readonly KeyPair Key = KeyPair.Generate();
    private static readonly string[] Channels = ["a", "b"];

    [Fact]
    public void The_reference_node_reads_the_NEF_and_the_manifest_and_gives_the_same_hash()
    {
        var contract = new ReferenceContract(Key, Cold);
        var nef = contract.Nef.ToArray().AsSerializable<Neo.SmartContract.NefFile>();

        Assert.Equal(contract.Nef.Checksum, nef.CheckSum);
        Assert.Equal(contract.Nef.Script, Nef.Parse(nef.ToArray()).Script);
        Assert.Equal(["record", "latest", "breaches", "missed"], Neo.SmartContract.Manifest.ContractManifest.Parse(contract.Manifest).Abi.Methods.Select(method => method.Name));
        Assert.Equal(NativeContracts.HashOf(Key.ScriptHash, contract.Nef.Checksum, "EdgeNode fridge"), contract.Hash);
    }

    [Theory]
    [InlineData(125, "227F")]
    [InlineData(126, "2383000000")]
    public void A_jump_is_short_while_that_reaches(int between, string start)
    {
        var code = new Assembler();
        byte[] script = code.Unless(OpCode.JMP, () => code.Emit([.. Enumerable.Repeat(OpCode.NOP, between)])).Emit(OpCode.RET).Assemble();
        Assert.StartsWith(start, Convert.ToHexString(script), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("4.50", "450 2")]
    [InlineData("-12345678901234567890123456789.012345678", "-12345678901234567890123456789012345678 9")]
    public void A_value_is_kept_exactly_and_another_contract_can_read_it(string value, string kept)
    {
        var contract = new ReferenceContract(Key, Cold);
        Assert.Equal(("null", "0"), (contract.Ask("latest", "temperature"), contract.Ask("breaches")));

        Assert.Equal("Reading", contract.Record(contract.Sign(Temperature(1000, value))).Notifications[0].EventName);
        (Nef nef, string manifest) = ReferenceContract.Reader(contract.Hash);
        Assert.Equal(($"1000 {kept}", kept.Split(' ')[0]), (contract.Ask("latest", "temperature"), contract.AskOf(contract.Deploy(nef, manifest), "ask")));
    }

    [Fact]
    public void A_forged_replayed_or_foreign_reading_changes_nothing()
    {
        var contract = new ReferenceContract(Key, Cold);
        ContractReading early = contract.Sign(Temperature(1000, "20")), genuine = contract.Sign(Temperature(2000, "4")), warm = Temperature(3000, "20");
        contract.Record(genuine);
        ContractReading[] refused =
        [
            warm with { Signature = genuine.Signature },
            contract.Sign(warm) with { Sequence = 99 },
            warm.Sign(KeyPair.Generate(), Reference.Magic, contract.Hash, contract.Terms.Hash),
            warm.Sign(Key, Reference.Magic + 1, contract.Hash, contract.Terms.Hash),
            warm.Sign(Key, Reference.Magic, NativeContracts.Gas, contract.Terms.Hash),
            warm.Sign(Key, Reference.Magic, contract.Hash, new ContractTerms("freezer", [Rule.Parse(Cold)], []).Hash),
            contract.Sign(Temperature(ReferenceContract.NowMillis + (2 * ContractCompiler.MaxMillisAhead), "20")),
        ];

        Assert.All(refused, reading => Assert.Equal(VMState.FAULT, contract.Record(reading).State));
        Assert.All([early, genuine], reading => Assert.False(contract.Record(reading).ResultStack.Peek().GetBoolean()));
        Assert.Equal(("2000 4 0", "0", "1"), (contract.Ask("latest", "temperature"), contract.Ask("breaches"), contract.Ask("missed")));
    }

    [Theory]
    [InlineData("daily mean of pm10 at most 50", "a mean needs every reading")]
    [InlineData("level at most 0.000000000000000000000000000000000000001", "more than 38 digits")]
    public void A_rule_that_a_contract_cannot_judge_is_refused(string rule, string cause) =>
        Says(cause, Assert.Throws<FormatException>(() => new ContractTerms("air", [Rule.Parse(rule)], [])).Message);

    [Fact]
    public void The_fee_that_is_offered_with_no_server_is_enough_for_the_most_rules_and_channels()
    {
        var contract = new ReferenceContract(Key, [.. Enumerable.Range(0, 34).Select(n => $"c{n} at most 1 except for 1ms in all")]);
        var large = new ExactNumber(System.Numerics.BigInteger.Pow(10, 37), 1);
        foreach (long time in (long[])[ReferenceContract.NowMillis, ReferenceContract.NowMillis + 5])
        {
            RecordWithinEstimate(contract, new ContractReading(0, time, [.. Enumerable.Range(0, ContractReading.MaxValues).Select(n => new ChannelValue($"c{n}", large))]));
        }

        Assert.Equal("34", contract.Ask("breaches"));
    }

    [Fact]
    public void Contracts_count_the_breaches_that_the_rule_engine_counts_from_all_readings_and_from_those_that_are_chosen()
    {
        var random = new Random(18);
        (int all, int chosen, long breaches) = (0, 0, 0);
        for (int round = 0; round < 40; round++)
        {
            string[] rules = [.. Enumerable.Range(0, random.Next(1, 5)).Select(_ => AnyRule(random))];
            ReferenceContract full = new(Key, rules), sparse = new(Key, rules);
            var selector = new ReadingSelector(sparse.Terms, rules.Select(_ => new RuleState()));
            List<(long Millis, Dictionary<string, Value> Values)> rows = [];
            for (long millis = 1000; rows.Count < 40; millis += 500 * random.Next(1, 4))
            {
                Dictionary<string, Value> values = Channels.Where((_, n) => n == rows.Count % 2 || random.Next(3) > 0).ToDictionary(name => name, _ => AnyValue(random));
                rows.Add((millis, values));
                RecordWithinEstimate(full, new ContractReading(0, millis, [.. values.Select(one => new ChannelValue(one.Key, ExactNumber.Of(one.Value)!))]));
                List<ContractReading> due = [.. selector.Add(millis, values), .. random.Next(15) == 0 || rows.Count == 40 ? selector.TakeLatest() : []];
                due.ForEach(reading => RecordWithinEstimate(sparse, reading));
                (all, chosen) = (all + 1, chosen + due.Count);

                string expected = $"{rules.Sum(rule => Breaches(Rule.Parse(rule), rows))}";
                Assert.Equal((round, rows.Count, expected, expected), (round, rows.Count, full.Ask("breaches"), sparse.Ask("breaches")));
            }

            Assert.All(Channels, channel => Assert.Equal(full.Ask("latest", channel), sparse.Ask("latest", channel)));
            breaches += rules.Sum(rule => Breaches(Rule.Parse(rule), rows));
        }

        Assert.InRange(breaches, 100, all);
        Assert.InRange(chosen, 100, all * 3 / 4);
    }

    private static ContractReading Temperature(long millis, string value) =>
        new(0, millis, [new("temperature", ExactNumber.Of(Rule.Parse($"x at most {value}").Highest!.Value)!)]);

    private static void RecordWithinEstimate(ReferenceContract contract, ContractReading reading)
    {
        Neo.SmartContract.ApplicationEngine engine = contract.Record(contract.Sign(reading));
        (long units, long bytes) = ContractCompiler.MostCost(reading, contract.Terms.Rules.Count);
        Assert.True(engine.State == VMState.HALT && engine.ResultStack.Peek().GetBoolean(), engine.FaultException?.ToString());
        Assert.InRange(engine.FeeConsumed, 1, FeePolicy.Default.SystemFee(units, bytes));
    }

    /// <summary>From -1 to 9 in halves, with up to three zeros after them, so that it often equals a bound.</summary>
    private static Value AnyValue(Random random)
    {
        int zeros = random.Next(4);
        return Value.Number(random.Next(-2, 19) * 5 * (long)Math.Pow(10, zeros), zeros + 1);
    }

    private static string AnyRule(Random random)
    {
        string low = random.GetItems(["-0.5", "0", "1.50"], 1)[0], high = random.GetItems(["5", "7.5", "8.000"], 1)[0];
        string bounds = random.GetItems([$"between {low} and {high}", $"at least {low}", $"at most {high}", $"above {low}", $"below {high}"], 1)[0];
        string allowance = random.GetItems(["", $" except for {random.Next(1, 4)}s", $" except for {random.Next(1, 4)}s", $" except for {random.Next(1, 9)}s in all"], 1)[0];
        return $"{Channels[random.Next(2)]} {bounds}{allowance}";
    }

    private static long Breaches(Rule rule, List<(long Millis, Dictionary<string, Value> Values)> rows)
    {
        RuleCheck check = RuleCheck.For(rule, TimeZoneInfo.Utc);
        rows.ForEach(row => check.Add(row.Millis * 1_000_000, row.Values.GetValueOrDefault(rule.Channel)));
        check.Finish(new Stretch(0, rows[^1].Millis * 1_000_000));
        return check.Breaches;
    }
}
