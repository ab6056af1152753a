namespace EdgeNode.Sensors.Tests;

/// <summary><c>sudo edgenode probe</c> on the service's folder sees what the service sees.</summary>
public sealed class OwnerTests
{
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
