namespace EdgeNode.Benchmarks.Codec;

/// <summary>Puts a run's tables and chart into docs/performance.md.</summary>
internal static class Manual
{
    private const string Begin = "<!-- From here on written by benchmarks/run.sh codec -->", End = "<!-- End of what it writes -->";

    public static string Printed(Action print)
    {
        TextWriter console = Console.Out;
        using var text = new StringWriter();
        Console.SetOut(text);
        try
        {
            print();
        }
        finally
        {
            Console.SetOut(console);
        }

        return text.ToString();
    }

    public static void Update(string tables, string chart)
    {
        string path = Path.Combine(Checkout.Root, "docs/performance.md");
        if (File.ReadAllText(path).Split([Begin, End], StringSplitOptions.None) is not [var before, _, var after])
        {
            throw new FormatException($"{path} must have the lines '{Begin}' and '{End}', once each.");
        }

        File.WriteAllText(path, $"{before}{Begin}\n{tables}\n{End}{after}");
        File.Copy(chart, Path.Combine(Checkout.Root, "docs/codec.svg"), overwrite: true);
        Console.Error.WriteLine($"Updated {path} and its chart");
    }
}
