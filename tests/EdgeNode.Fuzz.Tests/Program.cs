using EdgeNode.Fuzz.Tests;
using SharpFuzz;

// scripts/fuzz.sh uses the first two forms. Any other arguments run the tests.
switch (args)
{
    case ["prepare", string name, string folder]:
        foreach ((int number, byte[] seed) in Target.Named(name).Seeds().Index())
        {
            File.WriteAllBytes(Path.Combine(Directory.CreateDirectory($"{folder}/seeds").FullName, $"{number}"), seed);
        }

        foreach (string library in (string[])["Codec", "Chain", "Proofs", "Network", "Core", "Formats", "Sensors", "Mqtt", "Pipeline"])
        {
            Fuzzer.Instrument($"{folder}/bin/EdgeNode.{library}.dll", _ => true, Options.Value);
        }

        return 0;
    case ["afl", string name]:
        // Instrumented code can run only inside this callback, so the target is made there.
        Fuzzer.OutOfProcess.Run(input =>
        {
            using var bytes = new MemoryStream();
            input.CopyTo(bytes);
            Target.Named(name).Accepts(bytes.ToArray());
        });
        return 0;
    default:
        return await Xunit.Runner.InProc.SystemConsole.ConsoleRunner.Run(args);
}
