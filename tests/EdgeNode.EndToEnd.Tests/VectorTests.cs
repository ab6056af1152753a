using System.Globalization;
using System.Runtime.InteropServices;

namespace EdgeNode.EndToEnd.Tests;

/// <summary>The AOT compiler silently makes a loop of a vector call that the assumed processor lacks, so this reads what it made.</summary>
public sealed class VectorTests
{
    [Theory]
    [InlineData("linux-x64", "objdump", "pshufb", "pmulld")]
    [InlineData("linux-arm64", "aarch64-linux-gnu-objdump", "tbl", "ushr")]
    public async Task The_published_binary_unpacks_with_vector_instructions(string runtime, string objdump, params string[] instructions)
    {
        Assert.SkipWhen(runtime == "linux-x64" && RuntimeInformation.OSArchitecture != Architecture.X64, "Only an x64 machine builds that binary.");
        string binary = Published.Find(runtime, "edgenode");
        string symbols = (await Child.RunAsync("nm", "--print-size", "--defined-only", Published.Find($"publish/{runtime}", "edgenode.dbg"))).Expect().Output;
        string line = symbols.Split('\n').First(line => line.EndsWith(" EdgeNode_Codec_EdgeNode_Codec_Packed_ListDecoder__ReadBlocks<Int64>", StringComparison.Ordinal));
        long[] place = [.. line.Split(' ')[..2].Select(hex => long.Parse(hex, NumberStyles.HexNumber, CultureInfo.InvariantCulture))];

        string code = (await Child.RunAsync(objdump, "--disassemble", $"--start-address={place[0]}", $"--stop-address={place[0] + place[1]}", binary)).Expect().Output;
        Assert.All(instructions, instruction => Assert.Contains($"\t{instruction}", code, StringComparison.Ordinal));
    }
}
