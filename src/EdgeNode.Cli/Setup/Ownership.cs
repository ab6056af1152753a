using System.Globalization;
using System.Runtime.InteropServices;
using EdgeNode.Storage.Disk;

namespace EdgeNode.Cli.Setup;

/// <summary>
/// Lets root work on the service's data folder as the service's user, so that <c>sudo edgenode</c> leaves no file there that
/// the service cannot open, and follows no link with more rights than the folder's owner has.
/// </summary>
internal sealed class Ownership : IDisposable
{
    private Ownership()
    {
    }

    /// <summary>Until disposed, the process is the folder's owner. Null when that changes nothing.</summary>
    public static Ownership? ActAsOwnerOf(string folder)
    {
        if (GetUser() != 0 || FileFacts.Of(folder) is not { User: not 0 } owner)
        {
            return null;
        }

        uint[] groups = [owner.Group, .. GroupsOf(owner.User)];
        return SetGroups((nuint)groups.Length, groups) == 0 && SetGroup(owner.Group) == 0 && SetUser(owner.User) == 0
            ? new Ownership()
            : throw new IOException($"Cannot act as the owner of {folder}: {Marshal.GetLastPInvokeErrorMessage()}.");
    }

    public void Dispose() => _ = SetUser(0) + SetGroup(0);

    /// <summary>The groups that give the user its buses.</summary>
    private static IEnumerable<uint> GroupsOf(uint user)
    {
        static IEnumerable<string[]> Entries(string file) => File.Exists(file) ? File.ReadLines(file).Select(line => line.Split(':')).Where(fields => fields.Length >= 4) : [];
        string? name = Entries("/etc/passwd").FirstOrDefault(fields => fields[2] == user.ToString(CultureInfo.InvariantCulture))?[0];
        return Entries("/etc/group").Where(fields => fields[3].Split(',').Contains(name)).Select(fields => uint.Parse(fields[2], CultureInfo.InvariantCulture));
    }

    [DllImport("libc", EntryPoint = "geteuid")]
    private static extern uint GetUser();

    [DllImport("libc", EntryPoint = "seteuid", SetLastError = true)]
    private static extern int SetUser(uint user);

    [DllImport("libc", EntryPoint = "setegid", SetLastError = true)]
    private static extern int SetGroup(uint group);

    [DllImport("libc", EntryPoint = "setgroups", SetLastError = true)]
    private static extern int SetGroups(nuint count, uint[] groups);
}
