using EdgeNode.Formats.Csv;

namespace EdgeNode.Formats.Readers;

/// <summary>
/// Tells what kind a file is. The reader of each kind only parts it into rows and cells, and hands those on as CSV, so that
/// <see cref="CsvReadings"/> is the one place where header, units, times and entities are found.
/// </summary>
internal static class TableFile
{
    /// <summary>Takes over the stream.</summary>
    public static CsvFile Open(Stream input, CsvOptions options, Notices notices)
    {
        FileStream file = CsvFile.Seekable(input);
        if (Workbook.Resembles(file))
        {
            using (file)
            {
                return Workbook.Read(file, options.Sheet, notices);
            }
        }

        var text = CsvFile.Open(file, options.Encoding);
        CsvFile? table = null;
        try
        {
            table = options.Sheet is null ? FromText(text, options.Delimiter, notices) : throw new FormatException("This is no workbook. Leave out --sheet.");
            return table;
        }
        finally
        {
            if (table != text)
            {
                text.Dispose();
            }
        }
    }

    private static CsvFile FromText(CsvFile text, char? delimiter, Notices notices)
    {
        if (delimiter is null && JsonFile.Resembles(text))
        {
            return JsonFile.Read(text, notices);
        }

        if (delimiter is null && text.Lines().Take(10).FirstOrDefault(line => line.Text.StartsWith("{\"", StringComparison.Ordinal)) is { Text: [.., '}'] } json
            && text.Lines().Skip((int)json.Number).Take(1).All(line => line.Text.StartsWith('{')))
        {
            throw new FormatException($"The file is JSON from line {json.Number} on, and what stands above that is not. Remove it.");
        }

        if (delimiter is null && LineProtocolFile.Resembles(text))
        {
            return LineProtocolFile.Read(text);
        }

        text.Delimiter = Delimiters.Choose(text, delimiter);
        return text.Delimiter == ' ' ? PaddedText.Read(text) : text;
    }
}
