using System.CommandLine;
using System.Globalization;
using EdgeNode.Cli.Shell;
using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Formats.Csv;

namespace EdgeNode.Cli.Commands;

/// <summary>The options with which <c>import</c> and <c>encode</c> settle what a file leaves open.</summary>
internal static class CsvFlags
{
    private static readonly Option<string?> TimeColumn = Text("--time-column", "COLUMN", "The time's heading or number; several, joined by commas, if it is split.");
    private static readonly Option<string?> TimeZone = Text("--time-zone", "ZONE", "Where times with no zone were written: Europe/Berlin, +01:00 or local. Default: UTC, marked as assumed.");
    private static readonly Option<string?> Order = Options.Choice<DateOrder>("--date-order", "The order of day, month and year.");
    private static readonly Option<string?> Start = Text("--start", "TIME", "The time from which the file's times count.");
    private static readonly Option<string?> Unit = Options.Choice<CountUnit>("--time-unit", "What a time that is a plain number counts; serial is a spreadsheet's days.");
    private static readonly Option<string?> Repeated = Options.Choice<RepeatedHour>("--repeated-hour", "The pass meant by a time in the hour when clocks go back.");
    private static readonly Option<string[]> Missing = new("--missing") { HelpName = "TEXT", Description = "A text or number that means missing. May be repeated." };
    private static readonly Option<bool> KeepSentinels = new("--keep-sentinels") { Description = "Read -999, -9999 and their like as numbers." };
    private static readonly Option<string?> Delimiter = Text("--delimiter", "CHARACTER", "What parts the cells: one character, tab or space.");
    private static readonly Option<string?> Decimal = Options.Choice<Mark>("--decimal", "The decimal mark.");
    private static readonly Option<string?> Encoding = Text("--encoding", "NAME", "The encoding, such as windows-1250.");
    private static readonly Option<string?> EntityColumn = Text("--entity-column", "COLUMN", "In long format, the column that says whose reading a row is, or none.");
    private static readonly Option<string?> Sheet = Text("--sheet", "NAME", "The sheet of a workbook. Default: the one that holds readings.");
    private static readonly Option<bool> ShortRows = new("--short-rows") { Description = "Take it that a short row lacks its last cells." };
    private static readonly Option<string[]> Precision = new("--precision") { HelpName = "[CHANNEL=]DECIMALS", Description = "Round a channel, or all. May be repeated." };

    private enum Mark
    {
        Point = '.',
        Comma = ',',
    }

    public static Verb WithCsvFlags(this Verb verb)
    {
        Option[] all = [TimeColumn, TimeZone, Order, Start, Unit, Repeated, Missing, KeepSentinels, Delimiter, Decimal, Encoding, EntityColumn, Sheet, ShortRows, Precision];
        Array.ForEach(all, verb.Add);
        return verb;
    }

    public static CsvOptions Read(Invocation invocation) => new()
    {
        TimeColumn = invocation.Get(TimeColumn),
        TimeZone = invocation.Get(TimeZone),
        DateOrder = invocation.Chosen<DateOrder>(Order),
        Start = invocation.Get(Start),
        TimeUnit = invocation.Chosen<CountUnit>(Unit),
        RepeatedHour = invocation.Chosen<RepeatedHour>(Repeated),
        Missing = invocation.Get(Missing) ?? [],
        KeepSentinels = invocation.Get(KeepSentinels),
        Delimiter = invocation.Get(Delimiter) switch
        {
            null => null,
            "tab" or "\\t" => '\t',
            "space" => ' ',
            [char one] => one,
            _ => throw new UsageException("--delimiter must be one character, or the word tab or space."),
        },
        DecimalMark = (char?)invocation.Chosen<Mark>(Decimal),
        Encoding = invocation.Get(Encoding),
        EntityColumn = invocation.Get(EntityColumn),
        Sheet = invocation.Get(Sheet),
        ShortRows = invocation.Get(ShortRows),
        Precision = (invocation.Get(Precision) ?? []).Reverse().Select(ReadPrecision).DistinctBy(pair => pair.Key).ToDictionary(),
    };

    private static Option<string?> Text(string name, string helpName, string description) => new(name) { HelpName = helpName, Description = description };

    private static KeyValuePair<string, int> ReadPrecision(string text)
    {
        int equals = text.LastIndexOf('=');
        return int.TryParse(text.AsSpan(equals + 1), NumberStyles.None, CultureInfo.InvariantCulture, out int decimals) && decimals <= Value.MaxScale
            ? new(text[..Math.Max(equals, 0)], decimals)
            : throw new UsageException($"--precision cannot be '{text}'. Give a count of decimals up to {Value.MaxScale}, as in 2 or temperature=2.");
    }
}
