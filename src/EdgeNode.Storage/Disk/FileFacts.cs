using System.Runtime.InteropServices;
using System.Text;

namespace EdgeNode.Storage.Disk;

/// <summary>What .NET does not tell of a file: its owner, its inode, and whether it is a device or a pipe.</summary>
internal readonly record struct FileFacts(uint User, uint Group, bool IsRegular, ulong Inode)
{
    /// <summary>The facts of a path, through any links, or null when nothing is there.</summary>
    public static FileFacts? Of(string path)
    {
        const int WorkingFolder = -100;
        const uint BasicStats = 0x7FF;
        const uint TypeBits = 0xF000;
        const uint Regular = 0x8000;

        // Unlike struct stat, struct statx is the same on every processor.
        uint[] statx = new uint[64];
        return StatX(WorkingFolder, Encoding.UTF8.GetBytes(path + '\0'), 0, BasicStats, statx) == 0
            ? new FileFacts(statx[5], statx[6], (statx[7] & TypeBits) == Regular, statx[8] | ((ulong)statx[9] << 32))
            : null;
    }

    [DllImport("libc", EntryPoint = "statx")]
    private static extern int StatX(int folder, byte[] path, int flags, uint mask, [Out] uint[] result);
}
