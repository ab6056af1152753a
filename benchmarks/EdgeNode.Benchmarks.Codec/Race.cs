using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Columns;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;

namespace EdgeNode.Benchmarks.Codec;

/// <summary>One task of <see cref="Races"/> as a class for BenchmarkDotNet. An operation is a whole file, and a peer is the baseline.</summary>
[MemoryDiagnoser]
public abstract class Race(string task)
{
    private static readonly Lazy<DataSet[]> Sets = new(() => DataSet.Load(null));
    private static readonly Lazy<Entry[]> Entries = new(() => Races.For(Sets.Value));

    private Dictionary<string, Action> contenders = [];

    public static IEnumerable<string> Files => Sets.Value.Select(set => set.Name);

    [ParamsSource(nameof(Files))]
    public string File { get; set; } = "";

    /// <summary>It runs in this process, so that the files are read once.</summary>
    public static int RunInBenchmarkDotNet(string[] arguments)
    {
        ManualConfig config = DefaultConfig.Instance
            .AddJob(Job.Default.WithToolchain(InProcessEmitToolchain.Instance).AsDefault())
            .AddColumn(StatisticColumn.Median)
            .WithArtifactsPath(Path.Combine(Checkout.Results, "codec"));
        var summaries = BenchmarkSwitcher.FromAssembly(typeof(Race).Assembly).Run(arguments, config).ToList();
        return summaries.Count > 0 && summaries.TrueForAll(summary => !summary.HasCriticalValidationErrors && summary.Reports.All(report => report.Success)) ? 0 : 1;
    }

    [GlobalSetup]
    public void FindContenders() => contenders = Entries.Value.Where(entry => entry.Task == task && entry.Input == File).ToDictionary(entry => entry.Contender, entry => entry.Run);

    [Benchmark]
    public void EdgeNode() => Run(Races.Ours);

    protected void Run(string contender) => contenders[contender]();
}

public abstract class IntegerRace(string task) : Race(task)
{
    [Benchmark(Baseline = true)]
    public void GoogleProtobuf() => Run("Google.Protobuf");

    [Benchmark]
    public void ProtobufNet() => Run("protobuf-net");

    [Benchmark]
    public void MessagePack() => Run("MessagePack");

    [Benchmark]
    public void NerdbankMessagePack() => Run("Nerdbank.MessagePack");

    [Benchmark]
    public void MemoryPack() => Run("MemoryPack");

    [Benchmark]
    public void BinaryWriter() => Run("BinaryWriter");

    [Benchmark]
    public void Cbor() => Run("System.Formats.Cbor");

    [Benchmark]
    public void Json() => Run("System.Text.Json");
}

public abstract class RowRace(string task) : IntegerRace(task)
{
    [Benchmark]
    public void EdgeNodeAsWritten() => Run(Races.OursAsWritten);
}

public abstract class PackedRace(string task) : Race(task)
{
    [Benchmark]
    public void EdgeNodeAsWritten() => Run(Races.OursAsWritten);

    [Benchmark]
    public void ProtobufZstdSharp() => Run("Google.Protobuf + ZstdSharp");

    [Benchmark(Baseline = true)]
    public void ProtobufLibzstd() => Run("Google.Protobuf + libzstd");
}

public class VarintEncodeBenchmarks() : IntegerRace(Races.VarintEncode);

public class VarintDecodeBenchmarks() : IntegerRace(Races.VarintDecode);

public class RowWriteBenchmarks() : RowRace(Races.RowWrite);

public class RowReadBenchmarks() : RowRace(Races.RowRead);

public class PackedWriteBenchmarks() : PackedRace(Races.PackedWrite);

public class PackedReadBenchmarks() : PackedRace(Races.PackedRead);
