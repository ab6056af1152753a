using EdgeNode.Core;
using EdgeNode.Pipeline.Proving;
using EdgeNode.Storage.Disk;
using static EdgeNode.Inspector.Tests.CaseOutcome;
using static EdgeNode.Inspector.Tests.SimulatedDevice;

namespace EdgeNode.Inspector.Tests;

/// <summary>
/// Ways to a wrong or misleading verdict that version 0.1.0 left open. Unless a case says otherwise, the fridge has a reading
/// each minute and an anchor every ten, on 2 March 2026, and the inspector asks for 09:00 to 10:00.
/// </summary>
public static class ProofCases
{
    private const long Minute = Inspector.Minute;
    private const long Day = Inspector.Day;
    private const string Sensor = "[[source]]\ntype = 'bme280'\nstream = 'fridge'\n";
    private const string Declared = "[[stream]]\nname = 'fridge'\nlimits = ['temperature between 2 and 8']\nmax_gap = '15m'\nmax_lag = '1h'\n";

    private static readonly Value Good = Value.Number(45, 1);
    private static readonly Value Bad = Value.Number(145, 1);
    private static readonly Channel Fahrenheit = new("temperature", "°F");

    /// <summary>By name. Each is made when it is first used.</summary>
    public static IReadOnlyDictionary<string, Lazy<ProofCase>> All { get; } = new Dictionary<string, Func<ProofCase>>
    {
        ["01 other stream: it is named"] = () => Case(TwoFridges(), WithinLimits) with { FirstLine = ["Stream 'spare' (\"Spare fridge\")"], Report = ["Other streams    1,"], Page = ["Stream “spare” (“Spare fridge”)"] },
        ["01 other stream: asked for by name"] = () => Case(TwoFridges(), ProofRefused, "stream=fridge") with { FirstLine = ["another stream: 'spare', not 'fridge'"] },
        ["02 trimmed end"] = () => Incomplete(Trimmed(long.MinValue, At("09:45")), "complete"),
        ["02 trimmed end: completeness is not required"] = () => Case(Trimmed(long.MinValue, At("09:45")), WithinLimits, "complete") with
        {
            IsComplete = false,
            FirstLine = ["NOT COMPLETE: 2026-03-02T09:50:00Z to 2026-03-02T10:00:00Z is not shown"],
        },
        ["02 trimmed start"] = () => Incomplete(Trimmed(At("10:15"), long.MaxValue), "complete", "from=2026-03-02T10:00", "to=2026-03-02T11:00"),
        ["02 trimmed end: declared limits"] = () => Incomplete(Trimmed(long.MinValue, At("09:45"), Declared), "complete", "expect", "max-gap", "max-lag", "complete"),
        ["03 late batch: left out"] = () => Incomplete(LateBatch(isLeftOut: true), "complete"),
        ["03 late batch: proved"] = () => Broken(LateBatch(isLeftOut: false), "limit") with { Warnings = ["conflict"] },
        ["04 substitute: shown alone"] = () => Incomplete(Substitute(isShownAlone: true), "complete"),
        ["04 substitute: proved"] = () => Broken(Substitute(isShownAlone: false), "limit") with { Warnings = ["conflict"] },
        ["05 made in advance: thinned by prove"] = () => Broken(MadeInAdvance(isByHand: false), "lag") with { Warnings = ["datedAfterAnchor"] },
        ["05 made in advance: anchor left out by hand"] = () => Broken(MadeInAdvance(isByHand: true), "lag") with { Warnings = ["datedAfterAnchor"] },
        ["06 discarded values: by a declared max"] = () => Broken(Sparse(Value.Failed, Sensor + "channels.temperature = { max = 8 }"), "limit") with
        {
            Warnings = ["failedReads"],
            Report = ["discarded by the declared min or max"],
        },
        ["06 discarded values: failed reads"] = () => Case(Sparse(Value.Failed), WithinLimits) with { Warnings = ["failedReads"], FirstLine = ["56 failed reads"] },
        ["06 discarded values: texts"] = () => Broken(Sparse(Value.FromText("HI")), "missing", "max-missing=2%") with { Warnings = ["failedReads"], FirstLine = ["56 failed reads"] },
        ["07 shifted values: offset"] = () => Changed("channels.temperature = { offset = -10 }", "temperature.offset was not set, and is now '-10'"),
        ["07 shifted values: precision"] = () => Changed("channels.temperature = { precision = 0 }", "temperature.precision was not set, and is now '0'"),
        ["07 shifted values: renamed"] = () => Changed("ignore = ['temperature']\nchannels.humidity = { name = 'temperature', unit = '°C' }", "humidity.name was not set, and is now 'temperature'"),
        ["08 other channel: a capital"] = () => Ambiguous(Beside(Temperature, new("Temperature", "°C"))),
        ["08 other channel: a Cyrillic letter"] = () => Ambiguous(Beside(Temperature, new("t\u0435mperature", "°C"))),
        ["08 other channel: the same name twice"] = () => Ambiguous(Beside(Temperature, Temperature)),
        ["08 other channel: with and without a unit"] = () => Ambiguous(Beside(new("temperature"), Temperature)),
        ["08 other channel: another name"] = () => Case(Beside(Temperature, new("probe", "°C")), WithinLimits) with { Warnings = ["imported"], Report = ["No rule covers   probe (°C)"] },
        ["09 other unit: for ten minutes"] = () => Ambiguous(Hours(time => IsIn(time, "09:20", "09:30") ? new Field(Fahrenheit, Value.Number(581, 1)) : new Field(Temperature, Good))),
        ["09 other unit: it is named"] = () => Case(Hours(_ => new Field(Fahrenheit, Good)), WithinLimits) with { FirstLine = ["judged on temperature (°F)"], Page = ["judged on temperature (°F)"] },
        ["09 other unit: a rule with a unit"] = () => Case(Hours(_ => new Field(Fahrenheit, Good)), RuleRefused, "expect=temperature between 2 and 8 °C") with { FirstLine = ["is in °F"] },
        ["09 other unit: a standard"] = () => Broken(Hours(_ => new Field(Fahrenheit, Good)), "limit", "expect", "standard=cdc-fridge"),
        ["10 headline"] = () => Case(MonthWithFreeze(), WithinLimits, "from=2026-03-02", "to", "through=2026-03-08", "max-lag") with
        {
            Warnings = ["longLag", "lateCheckpoint"],
            FirstLine = [": 672 readings verified", "2026-03-02T00:00:00Z to 2026-03-08T23:59:59Z"],
            Page = ["672 readings, 2026-03-02 00:00:00 UTC to 2026-03-08 23:59:59 UTC"],
        },
        ["11 last day: left out"] = () => Case(LastDay(), WithinLimits, "from=2026-03-05", "to=2026-03-07", "max-gap=6h", "max-lag") with
        {
            Warnings = ["dayLeftOut", "longLag", "imported"],
            FirstLine = ["--through"],
        },
        ["11 last day: included"] = () => Broken(LastDay(), "limit", "from=2026-03-05", "to", "through=2026-03-07", "max-gap=6h", "max-lag") with
        {
            Warnings = ["longLag", "imported"],
            Report = ["2026-03-07T12:00:00Z  too high for 6h, peak 12.5 °C"],
        },
        ["12 same time twice"] = () => Broken(ImportedOver(), "limit") with { Warnings = ["conflict", "imported"], Report = ["1 excursion, 49m in all", "49 times have two different values"] },
        ["13 dropped log"] = () => Incomplete(DroppedLog(), "complete") with { Warnings = ["newLog"], FirstLine = ["cannot be known"] },
        ["14 copied folder: within the lag, it cannot be seen"] = () => Case(CopiedFolder(replacedAt: "09:55"), WithinLimits),
        ["14 copied folder: beyond the lag"] = () => Broken(CopiedFolder(replacedAt: "10:05"), "lag") with { Warnings = ["longLag"] },
        ["15 forged batches: one number twice within the lag cannot be seen"] = () => Case(NumberedTwice(), WithinLimits),
        ["15 forged batches: sealed after its anchor"] = () => Case(SealedAfterItsAnchor(), ProofRefused) with { FirstLine = ["sealed after block 4000000000"] },
        ["16 invisible names: a trailing space"] = () => Case(Named("fridge "), WithinLimits) with { FirstLine = [@"Stream 'fridge\u0020'"], Page = [@"Stream “fridge\u0020”"] },
        ["16 invisible names: a zero-width space"] = () => Case(Named("fri\u200Bdge"), WithinLimits) with { FirstLine = [@"Stream 'fri\u200Bdge'"], Page = [@"Stream “fri\u200Bdge”"] },
    }.ToDictionary(named => named.Key, named => new Lazy<ProofCase>(named.Value));

    private static long At(string time) => Inspector.Monday + UnixNanos.From(TimeSpan.Parse(time, null));

    private static bool IsIn(long timeNanos, string from, string until) => At(from) <= timeNanos && timeNanos < At(until);

    private static IEnumerable<long> Minutes(string from, string until) => Enumerable.Range(0, (int)((At(until) - At(from)) / Minute)).Select(minute => At(from) + (minute * Minute));

    private static Func<long, Field?> BadIn(string from, string until) => time => new Field(Temperature, IsIn(time, from, until) ? Bad : Good);

    /// <summary>The usual rules with some changes: <c>name=text</c> sets one, and a name alone takes it away.</summary>
    private static ProofCase Case(ProofWithRoot given, CaseOutcome outcome, params string[] changes)
    {
        Dictionary<string, string> rules = new()
        {
            ["expect"] = "temperature between 2 and 8",
            ["max-gap"] = "15m",
            ["max-lag"] = "1h",
            ["from"] = "2026-03-02T09:00",
            ["to"] = "2026-03-02T10:00",
            ["complete"] = "",
        };
        foreach (string[] change in changes.Select(change => change.Split('=')))
        {
            rules.Remove(change[0]);
            if (change is [var name, var text])
            {
                rules[name] = text;
            }
        }

        return new ProofCase(given.Proof, given.Network, rules, outcome);
    }

    private static ProofCase Broken(ProofWithRoot given, string kinds, params string[] changes) => Case(given, RuleBroken, changes) with { Broken = kinds.Split(' ') };

    private static ProofCase Incomplete(ProofWithRoot given, string kinds, params string[] changes) => Broken(given, kinds, changes) with { IsComplete = false };

    private static ProofCase Ambiguous(ProofWithRoot given) => Case(given, RuleRefused) with { FirstLine = ["'temperature' may mean"], Page = ["“temperature” may mean"] };

    private static ProofCase Changed(string setting, string change)
    {
        using var device = new SimulatedDevice(Sensor);
        Run(device, "08:50", "09:30");
        device.Restart(Sensor + setting);
        Run(device, "09:30", "10:10");
        return Case(Proved(device), WithinLimits) with
        {
            Warnings = ["changedDeclaration"],
            FirstLine = ["the declaration changed"],
            Report = ["The declaration changed at 2026-03-02T09:30:00Z", change],
        };
    }

    /// <summary>Takes a reading each minute, unless it is null, and anchors at each tenth minute and at the end.</summary>
    private static void Run(SimulatedDevice device, string from, string until, Func<long, Field?>? read, string stream = Fridge)
    {
        foreach (long time in Minutes(from, until))
        {
            device.NowNanos = time;
            if ((read is null ? new Field(Temperature, Good) : read(time)) is { } field)
            {
                device.Record(stream, time, field);
            }

            device.NowNanos += Minute;
            if (device.NowNanos % (10 * Minute) == 0 || device.NowNanos == At(until))
            {
                device.Anchor();
            }
        }
    }

    private static void Run(SimulatedDevice device, string from, string until) => Run(device, from, until, read: null);

    /// <summary>Records and anchors readings now, whatever their times.</summary>
    private static void Deliver(SimulatedDevice device, string from, string until, Value value)
    {
        foreach (long time in Minutes(from, until))
        {
            device.Record(Fridge, time, new Field(Temperature, value));
        }

        device.Anchor();
    }

    private static ProofWithRoot Proved(SimulatedDevice device, string stream = Fridge) => new(device.Prove(At("09:00"), At("10:00"), stream), device.Chain.Network);

    private static ProofWithRoot ByHand(SimulatedDevice device, Func<HandMadeProof, HandMadeProof> choose, params LogRecord[] logs) =>
        new(choose(new HandMadeProof(device.Chain.Network.Magic, Fridge, At("09:00"), At("10:00"))).Write(logs.Length > 0 ? logs : [LogRecord.Of(device)]), device.Chain.Network);

    private static ProofWithRoot Hours(Func<long, Field?>? read, string toml = "", string stream = Fridge)
    {
        using var device = new SimulatedDevice(toml);
        Run(device, "08:50", "10:10", read, stream);
        return Proved(device, stream);
    }

    private static ProofWithRoot Named(string stream) => Hours(read: null, stream: stream);

    private static ProofWithRoot Sparse(Value other, string toml = "") => Hours(time => new Field(Temperature, time % (15 * Minute) == 0 ? Good : other), toml);

    private static ProofWithRoot TwoFridges()
    {
        using var device = new SimulatedDevice("[[stream]]\nname = 'spare'\ntitle = 'Spare fridge'");
        Field? ReadBoth(long time)
        {
            device.Record(Fridge, time, new Field(Temperature, Bad));
            return new Field(Temperature, Good);
        }

        Run(device, "08:50", "10:10", ReadBoth, "spare");
        return Proved(device, "spare");
    }

    private static ProofWithRoot Trimmed(long fromNanos, long toNanos, string toml = "")
    {
        using var device = new SimulatedDevice(toml);
        Run(device, "08:50", "11:10", BadIn("09:50", "10:10"));
        return new(device.Prove(fromNanos, toNanos), device.Chain.Network);
    }

    private static ProofWithRoot LateBatch(bool isLeftOut)
    {
        using var device = new SimulatedDevice();
        Run(device, "08:50", "10:10", time => time % (10 * Minute) == 0 ? new Field(Temperature, Good) : null);
        Deliver(device, "09:31", "09:50", Bad);
        return isLeftOut ? ByHand(device, proof => proof with { ShowsLeaf = batch => batch.Measure().Rows == 1 }) : Proved(device);
    }

    private static ProofWithRoot Substitute(bool isShownAlone)
    {
        using var device = new SimulatedDevice();
        Run(device, "09:00", "10:00", BadIn("09:00", "09:40"));
        Deliver(device, "09:00", "10:01", Good);
        Run(device, "10:01", "10:10");
        return isShownAlone ? new(device.Prove(fromNanos: At("10:00")), device.Chain.Network) : Proved(device);
    }

    private static ProofWithRoot MadeInAdvance(bool isByHand)
    {
        using var device = new SimulatedDevice { NowNanos = At("01:00") };
        Deliver(device, "09:00", "09:30", Good);
        Run(device, "09:30", "10:10");
        return isByHand
            ? ByHand(device, proof => proof with { ShowsAnchor = receipt => receipt.Anchor.TimeNanos > At("01:00") })
            : new(device.Prove(new ProofRequest(device.Key.ScriptHash, Fridge, At("09:00"), At("10:00"), AnchorEvery: TimeSpan.FromDays(1))), device.Chain.Network);
    }

    private static ProofWithRoot Beside(Channel good, Channel bad)
    {
        using var device = new SimulatedDevice { NowNanos = At("10:00") };
        device.Import(Fridge, [good, bad], Minutes("09:00", "10:01").Select(time => (time, new[] { Good, Bad })));
        device.Anchor();
        return Proved(device);
    }

    /// <summary>A reading each quarter of an hour and an anchor each day. The 20th is frozen.</summary>
    private static ProofWithRoot MonthWithFreeze()
    {
        using var device = new SimulatedDevice();
        for (int day = 1; day <= 31; day++)
        {
            long midnight = Inspector.Monday + ((day - 2) * Day);
            device.NowNanos = midnight + Day;
            for (long time = midnight; time < device.NowNanos; time += 15 * Minute)
            {
                device.Record(Fridge, time, new Field(Temperature, day == 20 ? Value.Number(-3) : Good));
            }

            device.Anchor();
        }

        return new(device.Prove(), device.Chain.Network);
    }

    /// <summary>A reading every six hours from the 5th to the 8th, with 12.5 °C at noon on the 7th.</summary>
    private static ProofWithRoot LastDay()
    {
        using var device = new SimulatedDevice { NowNanos = Inspector.Monday + (7 * Day) };
        device.Import(Fridge, [Temperature], Enumerable.Range(0, 13).Select(row => (Inspector.Monday + (3 * Day) + (row * Day / 4), new[] { row == 10 ? Value.Number(125, 1) : Good })));
        device.Anchor();
        return new(device.Prove(), device.Chain.Network);
    }

    private static ProofWithRoot ImportedOver()
    {
        using var device = new SimulatedDevice();
        Run(device, "08:50", "10:00", BadIn("09:05", "09:54"));
        device.Import(Fridge, [Temperature], Minutes("09:05", "09:54").Select(time => (time, new[] { Good })));
        device.Anchor();
        Run(device, "10:00", "10:10");
        return Proved(device);
    }

    /// <summary>The bad minutes are the end of one log and the whole of the next.</summary>
    private static ProofWithRoot DroppedLog()
    {
        using var device = new SimulatedDevice();
        Run(device, "08:50", "09:20");
        var first = LogRecord.Of(device);
        Run(device, "09:20", "09:27", BadIn("09:20", "09:34"));
        device.Restore(device.Copy(isBackup: true));
        Run(device, "09:27", "09:34", BadIn("09:20", "09:34"));
        device.Restore(device.Copy(isBackup: true));
        Run(device, "09:34", "10:10");
        return ByHand(device, proof => proof, first, LogRecord.Of(device));
    }

    private static ProofWithRoot CopiedFolder(string replacedAt)
    {
        using var device = new SimulatedDevice();
        Run(device, "08:50", "09:00");
        IDisk copy = device.Copy(isBackup: false);
        Run(device, "09:00", "09:50", BadIn("09:00", "09:50"));
        device.Restore(copy);
        device.NowNanos = At(replacedAt);
        Deliver(device, "09:00", replacedAt, Good);
        Run(device, replacedAt, "10:10");
        return Proved(device);
    }

    /// <summary>The owner's own program puts a bad batch beside the good one of the same number, and signs and anchors that log.</summary>
    private static ProofWithRoot NumberedTwice()
    {
        using var device = new SimulatedDevice { NowNanos = At("10:00") };
        Deliver(device, "09:00", "10:01", Good);
        var cutter = new BatchCutter();
        cutter.Add([Temperature], At("09:30"), [Bad]);
        var twin = Batch.Seal(Fridge, number: 0, cutter.Cut(TimeOrigin.SyncedClock)!, sealedAfter: null);

        var log = LogRecord.Of(device);
        log.Batches.Insert(1, twin);
        var head = Head.Sign(device.Key, log.Id, log.Batches.Count, new WholeTree(log.Batches.Select(batch => batch.LeafHash)).Root);
        return ByHand(device, proof => proof with { Unlisted = twin }, log with { Receipts = [.. device.Chain.Anchor([head], device.NowNanos)] });
    }

    private static ProofWithRoot SealedAfterItsAnchor()
    {
        using var device = new SimulatedDevice();
        device.Store.Recording.NoteBlock(new BlockId(4_000_000_000, default));
        Run(device, "08:50", "10:10");
        return Proved(device);
    }

    private sealed record ProofWithRoot(byte[] Proof, NetworkFile Network);
}
