using System.Runtime.CompilerServices;
using EdgeNode.Benchmarks;
using EdgeNode.Benchmarks.Codec;
using EdgeNode.Codec.Bulk;

const string JitOnly = "--jit", Quick = "--quick";
if (args.Contains("--filter") && RuntimeFeature.IsDynamicCodeSupported)
{
    return Race.RunInBenchmarkDotNet(args);
}

string[] folders = [.. args.Except([JitOnly, Quick, Aot.TimingsOption])];
if (folders.Length > 1 || !folders.All(Directory.Exists))
{
    Console.Error.WriteLine($"Usage: benchmarks/run.sh codec [FOLDER of CSV files] [{JitOnly}] [{Quick}], or --filter PATTERN for BenchmarkDotNet. See docs/performance.md.");
    return 2;
}

try
{
    DataSet[] sets = DataSet.Load(folders.SingleOrDefault());
    if (args.Contains(Aot.TimingsOption))
    {
        Array.ForEach(Measure(sets), timing => Console.WriteLine(timing.ToLine()));
        return 0;
    }

    InstallPeers();

    // The compiler goes first, so that a missing tool shows at once.
    Results[] ahead = args.Contains(JitOnly) ? [] : [Aot.Measure(args)];
    new Summary(sets, [new Results("JIT", Measure(sets)), .. ahead]).Publish();
    return 0;
}
catch (Exception fault) when (fault is FormatException or IOException)
{
    Console.Error.WriteLine(fault.Message);
    return fault is FormatException ? 2 : 3;
}

Timing[] Measure(DataSet[] sets)
{
    Console.Error.WriteLine($"Measuring {(RuntimeFeature.IsDynamicCodeCompiled ? "under the JIT" : "the AOT binary")}, on the path {Vectors.Widest}");
    return Timing.Measure(Races.For(sets), rounds: args.Contains(Quick) ? 5 : 25);
}

void InstallPeers()
{
    try
    {
        Published.Need(["libzstd1", "xz-utils", .. args.Contains(JitOnly) ? [] : (string[])["clang"]]);
    }
    catch (InvalidOperationException fault)
    {
        Console.Error.WriteLine($"{fault.Message}A peer that is not installed is left out.");
    }
}
