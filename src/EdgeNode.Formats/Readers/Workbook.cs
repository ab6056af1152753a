using System.Globalization;
using System.IO.Compression;
using System.Text;
using EdgeNode.Formats.Csv;
using ExcelDataReader;

namespace EdgeNode.Formats.Readers;

/// <summary>One sheet of an <c>.xlsx</c> or <c>.xls</c> file.</summary>
internal static class Workbook
{
    /// <summary>What all parts may unpack to. Sheets are read as streams.</summary>
    public const long MaxUnpackedBytes = 512 << 20;

    /// <summary>What the parts that are held in memory may unpack to, such as the shared texts. It is also the limit of an <c>.xls</c> file.</summary>
    public const long MaxHeldBytes = 48 << 20;

    public const int MaxRows = 1 << 20;

    /// <summary>What a sheet may grow to as CSV, since any number of cells can name one long shared text.</summary>
    private const long MaxSheetChars = 1 << 30;

    public static bool Resembles(FileStream file) => Signature(file) is [0x50, 0x4B, 3, 4] or [0xD0, 0xCF, 0x11, 0xE0];

    public static CsvFile Read(FileStream file, string? wanted, Notices notices)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        List<Sheet> sheets = [];
        Sheet? best = null;
        try
        {
            CheckSize(file);
            file.Position = 0;
            using IExcelDataReader reader = ExcelReaderFactory.CreateReader(file, new ExcelReaderConfiguration { LeaveOpen = true });
            do
            {
                bool isWanted = wanted is null || wanted.Equals(reader.Name, StringComparison.OrdinalIgnoreCase);
                Sheet sheet = isWanted ? ReadSheet(reader) : new Sheet(reader.Name, null, 0);
                sheets.Add(sheet);
                Sheet? worse = sheet;
                if (isWanted && (best is null || sheet.Readings > best.Readings))
                {
                    (best, worse) = (sheet, best);
                }

                worse?.Table?.Dispose();
            }
            while (reader.NextResult());
            return Choose(sheets, best, notices);
        }
        catch (Exception error) when (error is not (RefusedException or OutOfMemoryException) && (error is not IOException || error is EndOfStreamException))
        {
            // The library meets bad bytes with exceptions of many types.
            throw new FormatException(error is ExcelDataReader.Exceptions.InvalidPasswordException
                ? "The workbook has a password. Save it without one."
                : "This is a damaged workbook, or an archive that is no Excel workbook. Open it and save the readings as .xlsx or CSV.", error);
        }
        finally
        {
            best?.Table?.Dispose();
        }
    }

    private static CsvFile Choose(List<Sheet> sheets, Sheet? best, Notices notices)
    {
        static string List(IEnumerable<Sheet> some) => string.Join(", ", some.Take(20).Select(sheet => Notices.Quote(sheet.Name)));
        if (best is null)
        {
            throw new RefusedException($"--sheet: there is no such sheet. The sheets are {List(sheets)}.");
        }

        Sheet[] candidates = [.. sheets.Where(sheet => sheet.Readings > 0 && sheet.Readings * 2 >= best.Readings)];
        if (candidates.Length > 1)
        {
            throw new RefusedException($"Several sheets hold readings: {List(candidates)}. Import each with --sheet NAME.");
        }

        if (sheets.FindAll(sheet => sheet != best && sheet.Table is not null) is [_, ..] others)
        {
            notices.Add($"The sheet {Notices.Quote(best.Name)} is read, and not {List(others)}. --sheet names another.");
        }

        return best.Table?.Finish($"a workbook, sheet {Notices.Quote(best.Name)}", null) ?? throw new RefusedException("The sheet is empty.");
    }

    private static byte[] Signature(FileStream file)
    {
        byte[] head = new byte[4];
        RandomAccess.Read(file.SafeFileHandle, head, 0);
        return head;
    }

    // An entry never unpacks to more than the length that it declares.
    private static void CheckSize(FileStream file)
    {
        (long allBytes, long heldBytes) = (file.Length, file.Length);
        if (Signature(file)[0] == 0x50 && allBytes <= MaxUnpackedBytes)
        {
            using var archive = new ZipArchive(file, ZipArchiveMode.Read, leaveOpen: true);
            (allBytes, heldBytes) = (0, 0);
            foreach (ZipArchiveEntry entry in archive.Entries)
            {
                long length = (long)Math.Min((ulong)entry.Length, MaxUnpackedBytes + 1);
                allBytes += length;
                heldBytes += entry.FullName.Contains("worksheets", StringComparison.OrdinalIgnoreCase) || entry.FullName.Contains("media", StringComparison.Ordinal) ? 0 : length;
            }
        }

        if (allBytes > MaxUnpackedBytes || heldBytes > MaxHeldBytes)
        {
            throw new RefusedException(
                $"The workbook unpacks to more than the limit of {MaxUnpackedBytes} bytes, or of {MaxHeldBytes} for its texts and styles. Save the sheet as CSV.");
        }
    }

    private static Sheet ReadSheet(IExcelDataReader reader)
    {
        var table = new ScratchTable();
        try
        {
            var cells = new string[Math.Min(reader.FieldCount, CsvLimits.MaxColumns + 1)];
            long chars = 0;
            long readings = 0;
            bool isEmpty = true;
            for (long row = 1; reader.Read(); row++)
            {
                int width = 0;
                for (int column = 0; column < cells.Length; column++)
                {
                    cells[column] = Cell(reader, column);
                    width = cells[column].Length > 0 ? column + 1 : width;
                    chars += cells[column].Length + 1;
                }

                if (row > MaxRows || chars > MaxSheetChars)
                {
                    throw new RefusedException($"The sheet {Notices.Quote(reader.Name)} has more than the limit of {MaxRows} rows or {MaxSheetChars} characters.");
                }

                isEmpty &= width == 0;
                readings += row <= CsvLimits.SampleRows && IsReading(new SampleRow(row, cells[..width])) ? 1 : 0;
                table.Add(row, width == 0 ? [] : cells);
            }

            if (!isEmpty)
            {
                return new Sheet(reader.Name, table, readings);
            }

            table.Dispose();
            return new Sheet(reader.Name, null, -1);
        }
        catch
        {
            table.Dispose();
            throw;
        }
    }

    private static bool IsReading(SampleRow row) => row.Count(CellKind.Number) >= (Enumerable.Range(0, row.Width).Any(row.HasTime) ? 1 : 2);

    private static string Cell(IExcelDataReader reader, int column) => reader.GetValue(column) switch
    {
        null => "",
        string text => text.ReplaceLineEndings(" "),
        bool flag => flag ? "true" : "false",
        DateTime time => Time(time, reader.GetNumberFormatString(column) ?? ""),
        TimeSpan span => string.Create(CultureInfo.InvariantCulture, $"{(long)span.TotalHours}:{span.Minutes:00}:{span.Seconds:00}.{span.Milliseconds:000}"),
        var number => Number(Convert.ToDouble(number, CultureInfo.InvariantCulture), reader.GetNumberFormatString(column) ?? ""),
    };

    // A time of day alone stands on the day from which the workbook counts.
    private static string Time(DateTime time, string format) => time.ToString(
        time.Year <= 1904 && !format.AsSpan().ContainsAny('y', 'Y') ? "HH:mm:ss.FFF"
        : time.TimeOfDay == TimeSpan.Zero && !format.AsSpan().ContainsAny('h', 'H') ? "yyyy-MM-dd"
        : "yyyy-MM-dd HH:mm:ss.FFF",
        CultureInfo.InvariantCulture);

    /// <summary>The shortest decimal that gives the stored number back, with the percent sign or the leading zeros that the sheet shows.</summary>
    private static string Number(double number, string format)
    {
        string digits = number.ToString("R", CultureInfo.InvariantCulture);
        if (format is [.., '0' or '#', '%'] or [.., '0', ' ', '%'] && Math.Abs(number) < 1e9)
        {
            decimal percent = decimal.Parse(digits, NumberStyles.Float, CultureInfo.InvariantCulture) * 100;
            return ScratchTable.Number(percent.ToString("0.############################", CultureInfo.InvariantCulture)) + "%";
        }

        bool isPadded = format.Length > 1 && !format.AsSpan().ContainsAnyExcept('0') && digits.All(char.IsAsciiDigit);
        return isPadded ? digits.PadLeft(format.Length, '0') : ScratchTable.Number(digits);
    }

    /// <param name="Name">The name on its tab.</param>
    /// <param name="Table">Its rows, or null if it has none or was not asked for.</param>
    /// <param name="Readings">How many of its first rows look like readings.</param>
    private sealed record Sheet(string Name, ScratchTable? Table, long Readings);

    private sealed class RefusedException(string message) : FormatException(message);
}
