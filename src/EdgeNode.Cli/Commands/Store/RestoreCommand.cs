using System.CommandLine;
using EdgeNode.Cli.Control;
using EdgeNode.Cli.Setup;
using EdgeNode.Cli.Shell;
using EdgeNode.Core;
using EdgeNode.Storage;
using EdgeNode.Storage.Disk;

namespace EdgeNode.Cli.Commands;

internal sealed record RestoreResult(string Device, string Data, string? ReplacedKeptIn);

internal static class RestoreCommand
{
    private const string StagingName = "restoring";

    private static readonly Argument<string> Backup = InputFile.Argument("The backup");
    private static readonly Option<bool> Replace = new("--replace") { Description = "If the folder has a key or a store, move them into a subfolder and go on." };

    public static Command Create() => new Verb("restore", "Set up a data folder from a backup. Recording then goes on in a new log.", "edgenode restore edgenode.tar", RunAsync)
    {
        Backup, Replace, Options.Data, Options.Json,
    };

    private static async Task<int> RunAsync(Invocation invocation)
    {
        string name = invocation.Get(Backup)!;
        DataFolder folder = invocation.Folder;
        using Stream input = InputFile.Open(name);
        folder.Create();
        using IDisposable held = await FolderLock.TakeAsync(folder, invocation.Cancel);
        using IDisposable? owner = Ownership.ActAsOwnerOf(folder.Path);
        if ((folder.HasKey || Directory.Exists(folder[DataFolder.StoreName])) && !invocation.Get(Replace))
        {
            throw new UsageException($"{folder.Path} already holds a device. Name an empty folder with --data, or add --replace, which keeps the present files in a subfolder.");
        }

        var staging = new DataFolder(folder[StagingName]);
        string? keptIn;
        try
        {
            Remove(staging);
            BackupFile.Extract(input, InputFile.Name(name), staging.Path);
            staging.ReadKey();
            DurableFiles.Write(Path.Combine(staging[DataFolder.StoreName], Store.RestoredMarker), overwrite: true, _ => { });
            keptIn = MoveIn(staging, folder);
        }
        finally
        {
            Remove(staging);
        }

        string address = folder.ReadKey().Address;
        if (keptIn is not null)
        {
            Terminal.Notice($"The files that were there are kept in {keptIn}.");
        }

        return invocation.Report(
            new RestoreResult(address, folder.Path, keptIn),
            () => Terminal.Line($"Restored device {address} into {folder.Path}. New readings begin a new log, because the old one may have gone further."));
    }

    /// <summary>The old key leaves first and the new one comes last, so a key is never beside another's store.</summary>
    private static string? MoveIn(DataFolder staging, DataFolder folder)
    {
        string[] names = [.. Directory.EnumerateFileSystemEntries(staging.Path).Select(path => Path.GetFileName(path)).OrderBy(name => name == DataFolder.KeyName)];
        string[] inTheWay = [.. Enumerable.Reverse(names).Where(name => Path.Exists(folder[name]))];
        string? keptIn = inTheWay.Length == 0 ? null : Enumerable.Range(1, int.MaxValue - 1).Select(n => folder[$"replaced-{n}"]).First(path => !Path.Exists(path));
        foreach (string name in inTheWay)
        {
            DurableFiles.CreateFolder(keptIn!);
            Directory.Move(folder[name], Path.Combine(keptIn!, name));
            DurableFiles.SyncFolder(keptIn!);
        }

        foreach (string name in names)
        {
            Directory.Move(staging[name], folder[name]);
            DurableFiles.SyncFolder(folder.Path);
        }

        return keptIn;
    }

    private static void Remove(DataFolder staging)
    {
        if (Directory.Exists(staging.Path))
        {
            Directory.Delete(staging.Path, recursive: true);
        }
    }
}
