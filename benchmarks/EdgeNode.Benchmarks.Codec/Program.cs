using System.Runtime.CompilerServices;
using EdgeNode.Benchmarks.Codec;
using EdgeNode.Codec.Bulk;

string[] folders = [.. args.Except(["--jit", "--quick", Aot.TimingsOption])];
if (folders.Length > 1 || !folders.All(Directory.Exists))
{
    Console.Error.WriteLine("Usage: benchmarks/run.sh codec [FOLDER of CSV files] [--jit] [--quick]");
    return 2;
}

try
{
    DataSet[] sets = DataSet.Load(folders.SingleOrDefault());
    Console.Error.WriteLine($"Measuring {(RuntimeFeature.IsDynamicCodeCompiled ? "under the JIT" : "the AOT binary")}, on the path {Vectors.Widest}");
    Timing[] timings = Timing.Measure(Races.For(sets), rounds: args.Contains("--quick") ? 1 : 7);
    if (args.Contains(Aot.TimingsOption))
    {
        Array.ForEach(timings, timing => Console.WriteLine(timing.ToLine()));
        return 0;
    }

    var jit = new Results("JIT", timings);
    new Summary(sets, args.Contains("--jit") ? [jit] : [jit, Aot.Measure(args)]).Publish();
    return 0;
}
catch (Exception fault) when (fault is FormatException or IOException)
{
    Console.Error.WriteLine(fault.Message);
    return fault is FormatException ? 2 : 3;
}
