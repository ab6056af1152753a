using System.CommandLine;
using System.Text.Json.Nodes;
using EdgeNode.Cli.Control;
using EdgeNode.Cli.Setup;
using EdgeNode.Cli.Shell;
using EdgeNode.Pipeline;
using EdgeNode.Storage.Disk;

namespace EdgeNode.Cli.Commands;

internal static class BackupCommand
{
    /// <summary>Enough for a network file or a certificate, and too little for an earlier backup to be packed into the next.</summary>
    private const int MaxOtherFileBytes = 128 << 10;

    private static readonly Option<string> Output = Options.Output("The backup to write, or - for standard output.");
    private static readonly Operation Operation = new("backup", Pack);

    public static Command Create() => new Verb("backup", "Copy the key, configuration and store into one file, while the node runs.", "edgenode backup -o edgenode.tar", RunAsync, Operation)
    {
        Output, Options.Data, Options.Json,
    };

    private static async Task<int> RunAsync(Invocation invocation)
    {
        string path = invocation.Get(Output)!;
        JsonObject result = [];
        await OutputFile.WriteAsync(path, async file => result = await invocation.CallAsync(Operation, output: file), DurableFiles.OwnerOnly);
        Terminal.Notice("The backup holds the device's key: keep it as safe as the device.");
        result["file"] = path;
        return OutputFile.IsStandardOutput(path) ? ExitStatus.Done : invocation.Report(result, () => Terminal.Line($"Wrote {path}: {Words.Size((long)result["bytes"]!)} of device {result["device"]}."));
    }

    private static JsonObject Pack(Node node, Call call)
    {
        var folder = new DataFolder(Path.GetDirectoryName(node.Store.Place)!);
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

        using IDisposable hold = node.Store.Hold();
        foreach ((string name, byte[]? copy) in node.Store.Snapshot())
        {
            string path = $"{DataFolder.StoreName}/{name}";
            files.Add((path, () => copy is null ? File.OpenRead(folder[path]) : new MemoryStream(copy)));
        }

        return new JsonObject { ["device"] = node.Key.Address, ["files"] = files.Count, ["bytes"] = BackupFile.Write(call.Output, files) };
    }
}
