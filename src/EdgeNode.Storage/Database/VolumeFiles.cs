using System.Globalization;
using EdgeNode.Storage.Disk;

namespace EdgeNode.Storage.Database;

/// <summary>The names of a volume's two files: its data and its write-ahead file.</summary>
internal static class VolumeFiles
{
    public static string DataName(int number, int repairs = 0) => Stem(number, repairs) + ".db";

    public static string WriteAheadName(int number, int repairs = 0) => Stem(number, repairs) + ".wal";

    public static string[] Names(int number, int repairs = 0) => [DataName(number, repairs), WriteAheadName(number, repairs)];

    /// <summary>The number of the volume that a file is a part or a repaired copy of, or 0.</summary>
    public static int NumberOf(string name) =>
        name.Split('.') is [{ Length: 8 } digits, .., "db" or "wal"] && int.TryParse(digits, NumberStyles.None, null, out int number) ? number : 0;

    /// <summary>The numbers of the volumes in a folder, in ascending order.</summary>
    public static List<int> NumbersIn(IDisk disk) =>
        [.. disk.List().Where(name => Names(NumberOf(name)).Contains(name)).Select(NumberOf).Where(number => number > 0).Distinct().Order()];

    private static string Stem(int number, int repairs) =>
        repairs == 0 ? number.ToString("D8", CultureInfo.InvariantCulture) : string.Create(CultureInfo.InvariantCulture, $"{number:D8}.repaired-{repairs}");
}
