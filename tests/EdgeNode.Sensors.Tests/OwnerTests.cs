using EdgeNode.Cli.Setup;

namespace EdgeNode.Sensors.Tests;

/// <summary><c>sudo edgenode probe</c> on the service's folder has the service's user and groups.</summary>
public sealed class OwnerTests
{
    [Fact]
    public void The_services_groups_are_those_of_its_unit_and_drop_ins()
    {
        using var root = new TempFolder();
        root.Write("usr/lib/systemd/system/edgenode.service", File.ReadAllText(Path.Combine(Repository.Root, "packaging/edgenode.service")));
        root.Write("etc/systemd/system/edgenode.service.d/override.conf", "[Service]\nSupplementaryGroups = video 44\n#SupplementaryGroups=audio\n");
        root.Write("usr/lib/systemd/system/edgenode.service.d/override.conf", "[Service]\nSupplementaryGroups=hidden\n");
        Assert.Equal(["i2c", "spi", "gpio", "dialout", "tss", "video", "44"], ServiceUnit.Groups(root.Path));

        root.Write("run/systemd/system/edgenode.service.d/z.conf", "[Service]\nSupplementaryGroups=\nSupplementaryGroups=only\n");
        Assert.Equal(["only"], ServiceUnit.Groups(root.Path));
    }

    [Fact]
    public async Task A_missing_group_is_named_and_a_command_gets_only_the_owners_rights()
    {
        Assert.SkipUnless(Environment.IsPrivilegedProcess, "Only root can act as another user.");
        using var board = new Board();
        board.Files.Write("data/edgenode.toml", "[[source]]\ntype = 'sht4x'\ntimeout = '2m'\n[[source]]\ntype = 'exec'\ncommand = ['id', '-ru']\ntimeout = '2m'");
        (await Child.RunAsync("chown", "-R", "65534:65534", board.Files["data"])).Expect();
        (await Child.RunAsync("chmod", "755", board.Files.Path)).Expect();

        // The owner could not read a debug build under root's home, so it runs from a copy.
        string binary = Repository.EdgeNode;
        if (File.Exists(binary + ".dll"))
        {
            (await Child.RunAsync("cp", "-r", Path.GetDirectoryName(binary)!, board.Files["bin"])).Expect();
            binary = board.Files["bin/edgenode"];
        }

        string output = (await Child.RunAsync(binary, "probe", "--sys-root", board.Files.Path, "--data", board.Files["data"])).Expect(1).Output;
        Has("which needs the group i2c. Run 'sudo usermod -aG i2c nobody'", output);
        Assert.Matches("\nexec +value 65534\n", output);
    }
}
