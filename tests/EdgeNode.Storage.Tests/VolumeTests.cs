using EdgeNode.Storage.Archive;
using EdgeNode.Storage.Database;

namespace EdgeNode.Storage.Tests;

public sealed class VolumeTests
{
    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 3)]
    [InlineData(1, 70)]
    [InlineData(70, 1)]
    [InlineData(1000, 7)]
    public void Many_keys_at_once_give_each_its_own_row_or_none_while_the_rows_change(int storedEvery, int wantedEvery)
    {
        using var volume = new Volume(new SimulatedDisk(new Random(1)), 1);
        static byte[] Key(long number) => Tables.Key([], number);
        List<long> stored = Numbered.Range(100, 600).FindAll(number => number % storedEvery == 0);
        List<long> wanted = Numbered.Range(0, 800).FindAll(number => number % wantedEvery == 0);
        stored.ForEach(number => volume.Put(Tables.Index, Key(number), Key(-number)));

        List<long> given = [];
        foreach ((long number, byte[]? value) in volume.GetAll(Tables.Index, wanted.AsEnumerable().Reverse(), Key))
        {
            Assert.Equal(stored.Contains(number) ? Key(-number) : null, value);
            Assert.Equal(value, volume.Get(Tables.Index, Key(number)));
            volume.Put(Tables.Index, Key(number), [1]);
            Assert.Equal([1], volume.Get(Tables.Index, Key(number)));
            given.Add(number);
        }

        Assert.Equal(wanted, given);
    }
}
