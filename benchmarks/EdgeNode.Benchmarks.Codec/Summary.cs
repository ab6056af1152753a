using EdgeNode.Codec;
using static EdgeNode.Benchmarks.Codec.Races;

namespace EdgeNode.Benchmarks.Codec;

/// <summary>Prints the tables of docs/performance.md, and writes the figures and the chart.</summary>
internal sealed class Summary(DataSet[] sets, Results[] runs)
{
    private static readonly (string Task, string Contender, string Figure, double Target)[] Targets =
    [
        (VarintEncode, Ours, "varintEncodeVsBestPeer", 4.8), (VarintDecode, Ours, "varintDecodeVsBestPeer", 3.3),
        (RowWrite, Ours, "rowWriteVsBestPeer", 2), (RowRead, Ours, "rowReadVsBestPeer", 1.5),
        (RowWrite, OursAsWritten, "writtenRowWriteVsBestPeer", 1.3), (RowRead, OursAsWritten, "writtenRowReadVsBestPeer", 1),
        (PackedWrite, Ours, "packedWriteVsProtobufZstd", 2.5), (PackedRead, Ours, "packedReadVsProtobufZstd", 3.5),
    ];

    private static readonly string[] Tasks = [VarintEncode, VarintDecode, RowWrite, RowRead, PackedWrite, PackedRead];
    private static readonly string[] IntegerTasks = [VarintEncode, VarintDecode, GroupEncode, GroupDecode];

    private readonly string[] files = [.. sets.Select(set => set.Name)];
    private readonly string pair = string.Join(" / ", runs.Select(run => run.Runtime));

    public void Publish()
    {
        double[][] sizes = [.. sets.Select(Sizes.Of)];
        PrintFiles();
        PrintGenerated();
        Report.Table("Bytes per value, times included:", ["", .. Sizes.Names], files.Zip(sizes, (file, row) => (object[])[file, .. row])
            .Append(["**geometric mean**", .. Sizes.Names.Select(object (_, i) => sizes.Select(row => row[i]).GeometricMean())]));
        Report.Table(
            "Bytes per value in batches of so many rows, each packed alone with its header and channel names (packed / protobuf + zstd, which has neither):",
            ["", .. Sizes.BatchRows.Select(rows => $"{rows} rows")],
            sets.Select(set => (object[])[set.Name, .. Sizes.BatchRows.Select(rows => $"{Report.Format(Sizes.PackedInBatches(set, rows))} / {Report.Format(Sizes.ZstdInBatches(set, rows))}")]));
        Chart.Save(Path.Combine(Checkout.Results, "codec.svg"), [.. Panels(sizes)]);
        SaveFigures(sizes);
    }

    private void PrintFiles()
    {
        Report.Table(
            $"Times as fast as the best peer on each file ({pair}). Below 1, the peer wins:",
            ["", .. Tasks],
            files.Select(file => Row(file, Tasks, (run, task) => run.Lead(task, [file])))
                .Append(Row("**geometric mean**", Tasks, (run, task) => run.Lead(task, files)))
                .Append(Row("the same, decimals as written", Tasks, (run, task) => run.Lead(task, files, OursAsWritten))));
        Report.Table(
            $"Nanoseconds per value, geometric mean over the files ({pair}):",
            ["", .. Tasks],
            Tasks.SelectMany(runs[0].Contenders).Distinct().OrderBy(name => name.StartsWith(Ours, StringComparison.Ordinal) ? 0 : name == Copy ? 2 : 1)
                .Select(name => Row(name, Tasks, (run, task) => run.Nanos(task, name, files))));
    }

    private void PrintGenerated()
    {
        string[] spreads = [.. Spreads.Select(spread => spread.Name)];
        IEnumerable<string> Shown(string task) => runs[0].Contenders(task).Where(Results.IsPeer).OrderBy(name => runs[0].Nanos(task, name, spreads)).Take(2).Prepend(Ours);
        Report.Table(
            $"Nanoseconds per value on generated integers, with the fastest peers ({pair}):",
            ["", .. Spreads.Select(spread => $"{spread.Name}: {spread.LeastBits} to {spread.MostBits} bits")],
            IntegerTasks.SelectMany(task => Shown(task).Select(name => Row($"{task}, {name}", spreads, (run, spread) => run.Nanos(task, name, [spread]))))
                .Append(Row($"{Copy} of 64-bit values", spreads, (run, spread) => run.Nanos(VarintEncode, Copy, [spread]))));
    }

    private IEnumerable<Panel> Panels(double[][] sizes) => Tasks
        .Select(task => new Panel(
            $"{task}: ns per value, {runs[^1].Runtime}",
            [.. runs[^1].Contenders(task).Where(name => name != OursScalar).Select(name => (name, runs[^1].Nanos(task, name, files)))]))
        .Append(new Panel(
            "size: bytes per value",
            [.. Sizes.Names.Select((name, i) => (i < 2 ? $"{Ours}, {name}" : name, sizes.Select(row => row[i]).GeometricMean())).Where(bar => !double.IsNaN(bar.Item2))]));

    private void SaveFigures(double[][] sizes)
    {
        var report = new Report("codec");
        foreach ((string task, string contender, string figure, double target) in Targets)
        {
            report.Figure(figure, runs.Min(run => run.Lead(task, files, contender)), $"at least {target}");
        }

        report.Figure("allocatedBytesPerRow", sets.Max(set => Math.Max(AllocatedPerRow(set, Layout.Rows), AllocatedPerRow(set, Layout.Packed))), "0");
        report.Figure("packedBytesPerValue", sizes.Select(row => row[Array.IndexOf(Sizes.Names, Sizes.PackedName)]).GeometricMean());
        report.Save();
    }

    private static double AllocatedPerRow(DataSet set, Layout layout)
    {
        // The first stream grows the output and the writer's columns.
        var telemetry = new Telemetry(set, layout, set.AllChannels, set.AllValues);
        telemetry.Write();
        var numbers = new Numbers(set, layout);
        numbers.WriteRows();
        numbers.WriteColumns();
        long before = GC.GetAllocatedBytesForCurrentThread();
        telemetry.Write();
        numbers.WriteRows();
        numbers.WriteColumns();
        return (double)(GC.GetAllocatedBytesForCurrentThread() - before) / set.Rows;
    }

    private object[] Row(string label, string[] columns, Func<Results, string, double> cell) =>
        [label, .. columns.Select(column => string.Join(" / ", runs.Select(run => cell(run, column)).Where(double.IsFinite).Select(number => Report.Format(number))))];
}
