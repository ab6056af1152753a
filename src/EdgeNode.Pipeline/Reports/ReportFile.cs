using System.Text;
using EdgeNode.Formats;
using EdgeNode.Formats.Csv;
using EdgeNode.Proofs;

namespace EdgeNode.Pipeline.Reports;

/// <summary>A report as a file: the sheet's HTML, with the proof as lines of Base64 in the address of a link.</summary>
internal sealed class ReportFile : IDisposable
{
    private const string ProofOpening = "<a download=\"readings.proof\" href=\"data:application/octet-stream;base64,";
    private const string Mark = "<meta name=\"edgenode-report\" content=\"";
    private const int LineBytes = 720;
    private const int MaxSheetLetters = 32 << 20;

    private readonly string sheet;

    private ReportFile(string sheet, FileStream proof) => (this.sheet, Proof) = (sheet, proof);

    public FileStream Proof { get; }

    /// <summary>How a page begins, without and with a byte order mark.</summary>
    public static IReadOnlyList<string> Openings { get; } = ["<", "\uFEFF<"];

    /// <summary>Whether a file is a page. It is left at its start.</summary>
    public static bool IsPage(Stream file)
    {
        byte[] start = new byte[4];
        file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        file.Position = 0;
        return Openings.Any(opening => start.AsSpan().StartsWith(Encoding.UTF8.GetBytes(opening)));
    }

    public static void Write(string sheet, Stream proof, Stream output)
    {
        int split = sheet.IndexOf(ProofOpening, StringComparison.Ordinal) + ProofOpening.Length + 1;
        output.Write(Encoding.UTF8.GetBytes(sheet[..split]));
        byte[] bytes = new byte[LineBytes];
        proof.Position = 0;
        while (proof.ReadAtLeast(bytes, LineBytes, throwOnEndOfStream: false) is > 0 and int count)
        {
            output.Write(Encoding.ASCII.GetBytes(Convert.ToBase64String(bytes, 0, count) + '\n'));
        }

        output.Write(Encoding.UTF8.GetBytes(sheet[split..]));
    }

    /// <summary>Parts the proof from the sheet. Lines may end as on Windows.</summary>
    /// <exception cref="ProofException">The page holds no proof, or one that is not Base64.</exception>
    public static ReportFile Read(Stream file)
    {
        FileStream proof = ScratchFile.Create();
        try
        {
            string sheet = Split(file, proof);
            proof.Position = 0;
            return proof.Length > 0 ? new ReportFile(sheet, proof) : throw new ProofException(
                ProofFault.Malformed, "This page has no proof inside. It is not an EdgeNode report, or it was saved again by a browser or an editor.");
        }
        catch
        {
            proof.Dispose();
            throw;
        }
    }

    /// <summary>Why the sheet is not the one that its verified proof makes, or null if it is.</summary>
    public string? FindChange(Proof proof)
    {
        string? mark = Array.Find(sheet.Split('\n', 10), line => line.StartsWith(Mark, StringComparison.Ordinal));
        if (mark?[Mark.Length..].Split('"')[0].Split(' ') is not ["1", var zone])
        {
            return "The report was changed, or is of a later version than this program knows.";
        }

        string made = new Sheet(proof, TimeZones.Parse(zone, problem => new FormatException($"The report's time zone {problem}."))).ToHtml();
        int line = made.AsSpan(0, made.AsSpan().CommonPrefixLength(sheet)).Count('\n') + 1;
        return made == sheet ? null : $"The report was changed: what it shows is not what its proof holds, from line {line} on.";
    }

    public void Dispose() => Proof.Dispose();

    private static string Split(Stream file, Stream proof)
    {
        using var lines = new StreamReader(file, Encoding.UTF8, leaveOpen: true);
        var sheet = new StringBuilder();
        byte[] bytes = new byte[LineBytes];
        bool isInProof = false;
        while (sheet.Length < MaxSheetLetters && lines.ReadLine() is { } line)
        {
            if (!isInProof || line.StartsWith('"'))
            {
                sheet.Append(line).Append('\n');
                isInProof = line == ProofOpening;
            }
            else if (Convert.TryFromBase64String(line, bytes, out int count))
            {
                proof.Write(bytes, 0, count);
            }
            else
            {
                throw new ProofException(ProofFault.Malformed, "The proof inside this report is damaged.");
            }
        }

        return sheet.ToString();
    }
}
