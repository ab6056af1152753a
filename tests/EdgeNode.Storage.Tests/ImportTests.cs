using EdgeNode.Storage.Disk;

namespace EdgeNode.Storage.Tests;

public sealed class ImportTests
{
    private const int Rows = 600_000;

    [Fact]
    public async Task Readings_are_acknowledged_while_a_large_import_is_sealed_and_no_reader_sees_half_of_it()
    {
        using var folder = new TempFolder();
        using var store = new Store(new RealDisk(folder.Path), Numbered.Key.ScriptHash, new StoreOptions());
        long Imported() => store.Reading.Streams(store.Reading.Device).Find(stream => stream.Name == "file")?.Sealed.Rows ?? 0;
        Task<bool> import = Task.Run(() => store.ImportRange("file", 0, Rows));
        HashSet<long> importedAtAcknowledgement = [];
        Task<long>? found = null;
        long number = 0;
        for (; !import.IsCompleted; number++)
        {
            store.Recording.Append([Numbered.Reading("live", number)]);
            store.Recording.Sync();
            if (Imported() is > 0 and < Rows and long partly)
            {
                importedAtAcknowledgement.Add(partly);
                found ??= Task.Run(() => store.Reading.Find(store.Reading.Device, "file", long.MinValue, long.MaxValue).Sealed.Sum(batch => batch.Span.Rows));
            }
        }

        Assert.True(await import);
        Assert.InRange(importedAtAcknowledgement.Count, 2, int.MaxValue);
        Assert.Equal(Rows, await found!);
        Assert.Equal(Numbered.Range(0, number), store.NumbersOf("live"));
    }

    [Fact]
    public void A_file_is_imported_again_once_its_readings_are_removed()
    {
        var chain = new MadeUpChain(validatorCount: 1);
        var options = new StoreOptions { Magic = chain.Network.Magic, KeepBytes = 400_000 };
        using var store = new Store(new SimulatedDisk(new Random(1)), Numbered.Key.ScriptHash, options);
        Assert.True(store.ImportRange("file", 0, 20_000));
        Assert.False(store.ImportRange("file", 0, 20_000));

        store.ImportRange("other", 0, 60_000);
        store.AnchorAll(chain, Numbered.TimeOf(60_000));
        Assert.Empty(store.NumbersOf("file"));
        Assert.True(store.ImportRange("file", 0, 20_000));
        Assert.Equal(Numbered.Range(0, 20_000), store.NumbersOf("file"));
    }
}
