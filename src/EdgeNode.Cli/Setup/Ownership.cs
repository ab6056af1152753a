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

        uint[] groups = [owner.Group, .. GroupsOf(owner.User, folder == DataFolder.OfService ? ServiceUnit.Groups() : [])];

        // The real ids change too, or the command of an exec source could become root again. The saved ids do not pass to it.
        return SetGroups((nuint)groups.Length, groups) == 0 && SetGroup(owner.Group, owner.Group, 0) == 0 && SetUser(owner.User, owner.User, 0) == 0
            ? new Ownership()
            : throw new IOException($"Cannot act as the owner of {folder}: {Marshal.GetLastPInvokeErrorMessage()}.");
    }

    public void Dispose()
    {
        _ = SetUser(0, 0, 0);
        _ = SetGroup(0, 0, 0);
    }

    /// <summary>The groups that give the user its buses: its own, and those that systemd adds.</summary>
    private static IEnumerable<uint> GroupsOf(uint user, List<string> added)
    {
        static IEnumerable<string[]> Entries(string file) => File.Exists(file) ? File.ReadLines(file).Select(line => line.Split(':')).Where(fields => fields.Length >= 4) : [];
        string? name = Entries("/etc/passwd").FirstOrDefault(fields => fields[2] == user.ToString(CultureInfo.InvariantCulture))?[0];
        return Entries("/etc/group")
            .Where(fields => fields[3].Split(',').Contains(name) || added.Contains(fields[0]) || added.Contains(fields[2]))
            .Select(fields => uint.Parse(fields[2], CultureInfo.InvariantCulture));
    }

    [DllImport("libc", EntryPoint = "geteuid")]
    private static extern uint GetUser();

    [DllImport("libc", EntryPoint = "setresuid", SetLastError = true)]
    private static extern int SetUser(uint real, uint effective, uint saved);

    [DllImport("libc", EntryPoint = "setresgid", SetLastError = true)]
    private static extern int SetGroup(uint real, uint effective, uint saved);

    [DllImport("libc", EntryPoint = "setgroups", SetLastError = true)]
    private static extern int SetGroups(nuint count, uint[] groups);
}
