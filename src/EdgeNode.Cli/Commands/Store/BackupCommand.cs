using System.CommandLine;
using EdgeNode.Cli.Control;
using EdgeNode.Cli.Setup;
using EdgeNode.Cli.Shell;
using EdgeNode.Cli.Wiring;
using EdgeNode.Core;
using EdgeNode.Storage.Disk;

namespace EdgeNode.Cli.Commands;

internal sealed record BackupResult(string Device, int Files, long Bytes, string File = "");

internal static class BackupCommand
{
    /// <summary>Enough for a network file or a certificate, and too little for an earlier backup to be packed into the next.</summary>
    private const int MaxOtherFileBytes = 128 << 10;

    private static readonly Option<string> Output = Options.Output("The backup to write, or - for standard output.");
    private static readonly Operation<Nothing, BackupResult> Operation = new("backup", Pack);

    public static Command Create() => new Verb("backup", "Copy the key, configuration and store into one file, while the node runs.", "edgenode backup -o edgenode.tar", RunAsync, Operation)
    {
        Output, Options.Data, Options.Json,
    };

    private static async Task<int> RunAsync(Invocation invocation)
    {
        string path = invocation.Get(Output)!;
        BackupResult result = await OutputFile.WriteAsync(path, file => invocation.CallAsync(Operation, new Nothing(), output: file), DurableFiles.OwnerOnly);
        Terminal.Notice(invocation.Folder.ReadKey().HasSecret
            ? "The backup holds the device's key: keep it as safe as the device."
            : "The device's key is not included: it is in the TPM. Restored beside another TPM, the readings can be read and proved, and nothing can be signed.");
        return OutputFile.IsStandardOutput(path) ? ExitStatus.Done : invocation.Report(result with { File = path }, () => Terminal.Line($"Wrote {path}: {Words.Size(result.Bytes)} of device {result.Device}."));
    }

    private static BackupResult Pack(Node node, Nothing request, Call call)
    {
        var folder = new DataFolder(Path.GetDirectoryName(node.Store.Reading.Place)!);
        List<(string Path, Func<Stream> Open)> files = [];
        foreach (FileInfo file in new DirectoryInfo(folder.Path).EnumerateFiles().Where(file => FileFacts.Of(file.FullName)?.IsRegular == true && file.Extension != DurableFiles.PartialExtension))
        {
            if (BackupFile.Takes(file.Name) && (file.Length <= MaxOtherFileBytes || file.Name == DataFolder.ConfigurationName))
            {
                files.Add((file.Name, file.OpenRead));
            }
            else
            {
                call.Notice($"{file.FullName} is left out: beside the store, only small files are backed up.");
            }
        }

        using IDisposable hold = node.Store.Upkeep.Hold();
        foreach ((string name, byte[]? copy) in node.Store.Upkeep.Snapshot())
        {
            string path = $"{DataFolder.StoreName}/{name}";
            files.Add((path, () => copy is null ? File.OpenRead(folder[path]) : new MemoryStream(copy)));
        }

        return new BackupResult(node.Key.Address, files.Count, BackupFile.Write(call.Output, files));
    }
}
