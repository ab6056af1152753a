namespace EdgeNode.Fuzz.Tests;

public sealed class SeededTests
{
    private static readonly byte[] SpecialBytes = [0, 1, 0x7F, 0x80, 0xFD, 0xFE, 0xFF, .. "\"\\{}[],;:=. -+e019\n\t"u8];

    [Theory]
    [InlineData("codec", 10_000)]
    [InlineData("proof", 3_000)]
    [InlineData("p2p", 5_000)]
    [InlineData("payload", 20_000)]
    [InlineData("gateway", 10_000)]
    [InlineData("modbus", 3_000)]
    [InlineData("dsmr", 3_000)]
    [InlineData("pms5003", 3_000)]
    [InlineData("sds011", 3_000)]
    [InlineData("csv", 2_000)]
    public void Damaged_input_is_read_soundly_or_refused(string name, int rounds)
    {
        var target = Target.Named(name);
        byte[][] seeds = [.. target.Seeds()];
        Assert.Contains(seeds, seed => target.Accepts(seed));

        var random = new Random(7);
        int refused = 0;
        for (int round = 0; round < rounds; round++)
        {
            byte[] input = Damage(seeds[round % seeds.Length], random);
            Exception? finding = Record.Exception(() => refused += target.Accepts(input) ? 0 : 1);
            Assert.True(finding is null, finding is null ? null : $"{Convert.ToHexString(input)}\n{finding}");
        }

        Assert.InRange(refused, rounds / 10, rounds);
    }

    private static byte[] Damage(byte[] seed, Random random)
    {
        List<byte> bytes = [.. seed];
        for (int changes = random.Next(1, 4); changes > 0 && bytes.Count > 0; changes--)
        {
            int at = random.Next(bytes.Count);
            bytes.RemoveRange(at, Math.Min(bytes.Count - at, random.Next(4) > 0 ? 1 : random.Next(3)));
            bytes.Insert(at, random.Next(2) == 0 ? (byte)random.Next(256) : SpecialBytes[random.Next(SpecialBytes.Length)]);
        }

        return [.. random.Next(10) == 0 ? bytes.Take(random.Next(bytes.Count)) : bytes];
    }
}
