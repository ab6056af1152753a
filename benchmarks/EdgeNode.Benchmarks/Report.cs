using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;

namespace EdgeNode.Benchmarks;

/// <summary>What a suite found: Markdown tables on standard output and in <c>artifacts/bench/SUITE.md</c>, and named figures in <c>SUITE.json</c>.</summary>
public sealed class Report(string suite)
{
    private static readonly StringBuilder Printed = new();

    private readonly List<(string Name, double Value, string Target)> figures = [];

    /// <summary>The processor, system and runtime, to be quoted with any figure.</summary>
    public static string Machine =>
        $"{Processor()}, {Environment.ProcessorCount} cores, {RuntimeInformation.OSDescription}, {RuntimeInformation.FrameworkDescription}";

    /// <summary>Prints a table. The first column is aligned left and the others right, and a <see cref="double"/> gets three digits.</summary>
    public static void Table(string title, string[] headings, IEnumerable<object[]> rows)
    {
        string table = Markdown(title, headings, rows);
        Printed.Append(table);
        Console.Write(table);
    }

    public static string Format(object cell) => cell switch
    {
        double.NaN => "",
        double number => number.ToString(Math.Abs(number) switch { 0 or >= 99.95 => "N0", >= 9.995 => "N1", >= 0.9995 => "N2", _ => "N3" }, CultureInfo.InvariantCulture),
        _ => Convert.ToString(cell, CultureInfo.InvariantCulture) ?? "",
    };

    /// <summary>Notes a figure for the JSON file, with its target in words if it has one.</summary>
    public void Figure(string name, double value, string target = "") => figures.Add((name, value, target));

    /// <summary>Prints the figures and writes the JSON file. Only a run of the whole suite writes the tables for docs/performance.md.</summary>
    public void Save(bool isWholeSuite = true)
    {
        string title = $"Figures on {Machine}:";
        Console.Write(Markdown(title, ["Figure", "Measured", "Target"], figures.Select(figure => new object[] { $"`{figure.Name}`", figure.Value, figure.Target })));
        if (isWholeSuite)
        {
            string measured = Markdown(title, ["Figure", "Measured"], figures.Select(figure => new object[] { $"`{figure.Name}`", figure.Value }));
            File.WriteAllText(Path.Combine(Checkout.Results, $"{suite}.md"), $"{measured}{Printed}\n");
        }

        using FileStream file = File.Create(Path.Combine(Checkout.Results, $"{suite}.json"));
        using var json = new Utf8JsonWriter(file, new JsonWriterOptions { Indented = true });
        json.WriteStartObject();
        foreach ((string name, double value, _) in figures)
        {
            json.WriteNumber(name, Math.Round(value, 4));
        }

        json.WriteEndObject();
        Console.Error.WriteLine($"\nWrote {file.Name}");
    }

    private static string Markdown(string title, string[] headings, IEnumerable<object[]> rows)
    {
        string[][] lines = [headings, .. rows.Select(row => row.Select(Format).ToArray())];
        int[] widths = [.. headings.Select((_, column) => Math.Max(3, lines.Max(line => line[column].Length)))];
        string Line(string[] cells) =>
            $"| {string.Join(" | ", cells.Select((cell, i) => i == 0 ? cell.PadRight(widths[i]) : cell.PadLeft(widths[i])))} |";

        string[] rule = [.. widths.Select((width, i) => new string('-', width - 1) + (i == 0 ? '-' : ':'))];
        return $"\n{title}\n\n{string.Join('\n', lines.Skip(1).Prepend(rule).Prepend(headings).Select(Line))}\n";
    }

    // A Raspberry Pi names its board under "Model", and no processor.
    private static string Processor() =>
        (File.Exists("/proc/cpuinfo") ? File.ReadLines("/proc/cpuinfo") : [])
            .Select(line => line.Split(':', 2, StringSplitOptions.TrimEntries))
            .LastOrDefault(parts => parts is ["model name" or "Model", _])?[1] ?? RuntimeInformation.ProcessArchitecture.ToString();
}
