using System.Text;
using EdgeNode.Codec;
using EdgeNode.Formats.Csv;

namespace EdgeNode.Benchmarks.Codec;

/// <summary>A file's readings, as written and as the integers that a peer can carry.</summary>
internal sealed class DataSet
{
    public DataSet(string name, byte[] csv)
    {
        (Name, Csv) = (name, csv);
        List<Value> values = [];
        List<long> times = [];
        using (CsvReadings readings = Open(csv))
        {
            while (readings.Read())
            {
                times.Add(readings.TimeNanos);
                values.AddRange(readings.Values);
            }

            AllChannels = [.. readings.Channels];
        }

        Unit = Enum.GetValues<TimeUnit>().First(unit => times.TrueForAll(time => time % unit.Nanos() == 0));
        (Times, AllValues) = ([.. times.Select(time => time / Unit.Nanos())], [.. values]);
        Value[][] columns = [.. AllChannels.Select((_, i) => Enumerable.Range(0, Rows).Select(row => values[(row * AllChannels.Length) + i]).ToArray())];
        int[] numeric = [.. Enumerable.Range(0, columns.Length).Where(i => columns[i].Any(IsNumber))];
        Value[][] scaled = [.. numeric.Select(i => AtOneScale(columns[i]))];
        Channels = [.. numeric.Select(i => AllChannels[i])];
        Numbers = values.Count(value => value.Kind == ValueKind.Number);
        Written = ByRow([.. numeric.Select(i => columns[i])]);
        Scaled = ByRow(scaled);
        Columns = [Times, .. scaled.Select(column => column.Select(value => value.Mantissa).ToArray())];
        Integers = ByRow(Columns[1..]);
        Deltas = [.. Columns.SelectMany((column, i) => Differences(i == 0 ? Differences(column) : column))];
    }

    public string Name { get; }

    public byte[] Csv { get; }

    public TimeUnit Unit { get; }

    public long[] Times { get; }

    public int Rows => Times.Length;

    public int Numbers { get; }

    public Channel[] AllChannels { get; }

    /// <summary>Every cell, row by row.</summary>
    public Value[] AllValues { get; }

    /// <summary>The channels that have numbers. Speed is measured on these alone.</summary>
    public Channel[] Channels { get; }

    /// <summary>Their cells row by row, each with the decimals that the file gave it.</summary>
    public Value[] Written { get; }

    /// <summary>The same with one count of decimals for each channel, and the number before in place of a gap.</summary>
    public Value[] Scaled { get; }

    /// <summary>The mantissas of <see cref="Scaled"/>.</summary>
    public long[] Integers { get; }

    /// <summary>The times, and then each channel's integers.</summary>
    public long[][] Columns { get; }

    /// <summary>Column by column: the changes in the time step, and the steps of each channel.</summary>
    public long[] Deltas { get; }

    /// <summary>The CSV files of a folder. With none named, the shared files, or failing those a generated one.</summary>
    public static DataSet[] Load(string? folder)
    {
        string shared = Path.Combine(Checkout.SharedData, "sensors");
        if (folder is null && !Directory.Exists(shared))
        {
            return [new DataSet("generated", Generate())];
        }

        DataSet[] sets = [.. Directory.GetFiles(folder ?? shared, "*.csv").Order(StringComparer.Ordinal).Select(TryLoad).OfType<DataSet>()];
        return sets.Length > 0 ? sets : throw new FormatException($"{folder ?? shared} has no *.csv file with times and numbers.");
    }

    private static DataSet? TryLoad(string path)
    {
        try
        {
            var set = new DataSet(Path.GetFileNameWithoutExtension(path), File.ReadAllBytes(path));
            return set.Channels.Length > 0 ? set : throw new FormatException("It has no numbers.");
        }
        catch (Exception fault) when (fault is FormatException or InvalidOperationException)
        {
            Console.Error.WriteLine($"Leaving out {path}: {fault.Message}");
            return null;
        }
    }

    // Where the times lie makes no difference here, so whatever a file leaves open is settled without asking.
    private static CsvReadings Open(byte[] csv)
    {
        var options = new CsvOptions { TimeZone = "UTC" };
        try
        {
            return CsvReadings.Open(new MemoryStream(csv), options);
        }
        catch (FormatException)
        {
            return CsvReadings.Open(new MemoryStream(csv), options with { Start = "2024-01-01T00:00:00Z", DateOrder = DateOrder.Dmy });
        }
    }

    private static byte[] Generate()
    {
        var random = new Random(1);
        decimal[] levels = [21.50m, 48.0m, 1013.250m, 600m];
        decimal[] steps = [0.01m, 0.1m, 0.004m, 2m];
        var text = new StringBuilder("timestamp,temperature,humidity,pressure,co2\n");
        for (int row = 0; row < 20_000; row++)
        {
            levels = [.. levels.Zip(steps, (level, step) => level + (step * (random.Next(30) - random.Next(30))))];
            text.Append(1_700_000_000 + (row * 60) + random.Next(2)).Append(',').AppendJoin(',', levels).Append('\n');
        }

        return Encoding.UTF8.GetBytes(text.ToString());
    }

    private static bool IsNumber(Value value) => value is { Kind: ValueKind.Number, IsWide: false };

    private static Value[] AtOneScale(Value[] column)
    {
        int scale = column.Where(IsNumber).Max(value => value.Scale);
        Value last = Value.Number(0, scale);
        return [.. column.Select(value => last = IsNumber(value) ? Value.Number(Powers.Shift(value.Mantissa, scale - value.Scale), scale) : last)];
    }

    private static long[] Differences(long[] values) => [.. values.Select((value, i) => value - (i == 0 ? 0 : values[i - 1]))];

    private T[] ByRow<T>(T[][] columns) => [.. Enumerable.Range(0, Rows).SelectMany(row => columns.Select(column => column[row]))];
}
