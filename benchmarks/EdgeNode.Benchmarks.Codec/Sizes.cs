using System.Buffers;
using System.ComponentModel;
using System.Diagnostics;
using System.IO.Compression;
using System.Numerics;
using EdgeNode.Codec;

namespace EdgeNode.Benchmarks.Codec;

/// <summary>What each way of storing a file takes, in bytes for each of its numbers.</summary>
internal static class Sizes
{
    public const string PackedName = "packed";

    private static readonly ZstdSharp.Compressor Compressor = new(Races.ZstdLevel);

    private static readonly (string Name, Func<DataSet, double> Bytes)[] Ways =
    [
        (PackedName, set => new Telemetry(set, Layout.Packed, set.AllChannels, set.AllValues).WriteChecked().Length),
        ("rows", set => new Telemetry(set, Layout.Rows, set.AllChannels, set.AllValues).WriteChecked().Length),
        ("protobuf + zstd", set => Zstd(Peer.Protobuf.Write(new ColumnDeltas(set.Columns)).Span)),
        ("protobuf + xz", set => Xz(Peer.Protobuf.Write(new ColumnDeltas(set.Columns)).ToArray())),
        ("protobuf", set => Peer.Protobuf.Write(new RowDeltas(set)).Length),
        ("MessagePack", set => Peer.All.OfType<MessagePackPeer>().Single().Write(new RowDeltas(set)).Length),
        ("CBOR", set => Peer.All.OfType<CborPeer>().Single().Write(new RowDeltas(set)).Length),
        ("Gorilla", set => (GorillaTimeBits(set) + set.Channels.Select((_, i) => GorillaValueBits(set, i)).Sum()) / 8.0),
        ("CSV + xz", set => Xz(set.Csv)),
        ("CSV + zstd", set => Zstd(set.Csv)),
        ("CSV + gzip", set => Gzip(set.Csv)),
    ];

    /// <summary>What a device seals at a time is far less than a file.</summary>
    public static int[] BatchRows => [2, 20, 128];

    public static string[] Names => [.. Ways.Select(way => way.Name)];

    public static double[] Of(DataSet set) => [.. Ways.Select(way => way.Bytes(set) / set.Numbers)];

    public static double PackedInBatches(DataSet set, int rows)
    {
        var output = new ArrayBufferWriter<byte>();
        var writer = new TelemetryWriter(output, Layout.Packed, set.Unit);
        int width = set.AllChannels.Length;
        foreach (int[] batch in Enumerable.Range(0, set.Rows).Chunk(rows))
        {
            writer.Reset(output, set.Unit);
            Array.ForEach(set.AllChannels, channel => writer.AddChannel(channel));
            Array.ForEach(batch, row => writer.WriteRow(set.Times[row], set.AllValues.AsSpan(row * width, width)));
            writer.Complete();
        }

        return (double)output.WrittenCount / set.Numbers;
    }

    public static double ZstdInBatches(DataSet set, int rows) => (double)Enumerable.Range(0, set.Rows).Chunk(rows)
        .Sum(batch => Zstd(Peer.Protobuf.Write(new ColumnDeltas([.. set.Columns.Select(column => column[batch[0]..(batch[^1] + 1)])])).Span)) / set.Numbers;

    private static int Zstd(ReadOnlySpan<byte> bytes) => Compressor.Wrap(bytes).Length;

    private static int Gzip(byte[] bytes)
    {
        var output = new MemoryStream();
        using (var gzip = new GZipStream(output, CompressionLevel.SmallestSize))
        {
            gzip.Write(bytes);
        }

        return output.ToArray().Length;
    }

    /// <summary>NaN where xz is not installed.</summary>
    private static double Xz(byte[] bytes)
    {
        try
        {
            using Process xz = Process.Start(new ProcessStartInfo("xz", "-6") { RedirectStandardInput = true, RedirectStandardOutput = true })!;
            var output = new MemoryStream();
            Task reading = xz.StandardOutput.BaseStream.CopyToAsync(output);
            xz.StandardInput.BaseStream.Write(bytes);
            xz.StandardInput.Close();
            reading.Wait();
            return output.Length;
        }
        catch (Win32Exception)
        {
            return double.NaN;
        }
    }

    // Gorilla's bits are counted by the rules of its paper (Pelkonen and others, 2015), with one clock for all channels.
    private static long GorillaTimeBits(DataSet set) => set.Deltas.Take(set.Rows).Sum(change => change switch
    {
        0 => 1L,
        >= -63 and <= 64 => 9,
        >= -255 and <= 256 => 12,
        >= -2047 and <= 2048 => 16,
        >= int.MinValue and <= int.MaxValue => 36,
        _ => 68,
    });

    private static long GorillaValueBits(DataSet set, int channel)
    {
        (long bits, ulong last, int leading, int trailing) = (0, 0, 64, 64);
        for (int at = channel; at < set.Scaled.Length; at += set.Channels.Length)
        {
            ulong value = BitConverter.DoubleToUInt64Bits(set.Scaled[at].ToDouble()), change = value ^ last;
            (int high, int low) = (Math.Min(31, BitOperations.LeadingZeroCount(change)), BitOperations.TrailingZeroCount(change));
            if (change != 0 && (high < leading || low < trailing))
            {
                (leading, trailing, bits) = (high, low, bits + 5 + 6);
            }

            (last, bits) = (value, bits + (change == 0 ? 1 : 2 + 64 - leading - trailing));
        }

        return bits;
    }
}
