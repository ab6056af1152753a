using EdgeNode.Core;
using Microsoft.Extensions.Time.Testing;

namespace EdgeNode.Sensors.Tests;

public sealed class ExecTests : IDisposable
{
    private readonly Board board = new();

    [Theory]
    [InlineData("echo 23.7225", "value 23.7225")]
    [InlineData("""echo '{"t":4.10,"door":{"open":false}}'""", "t 4.10, door.open false")]
    [InlineData("echo 'air t=21.5'; echo 'air t=21.6'", "air.t 21.5 | air.t 21.6")]
    [InlineData("head -c 1000000 /dev/zero >&2; cat; echo 1", "value 1")]
    [InlineData("echo 4.1; echo no meter >&2; exit 3", "value failed ! It ended with status 3, saying 'no meter'.")]
    [InlineData("true", "value failed ! It printed no reading.")]
    [InlineData("echo '{\"t\":'", "value failed ! It printed no reading: ")]
    [InlineData("yes", "value failed ! It printed more than the limit of 262144 bytes.")]
    public async Task What_a_command_prints_is_a_payload_if_it_succeeds(string script, string expected) =>
        Begins(expected, await board.ReadOnceAsync("exec", "command", new[] { "sh", "-c", script }));

    [Fact]
    public async Task No_shell_sees_the_command()
    {
        Assert.Equal("value $HOME; *", await board.ReadOnceAsync("exec", "command", new[] { "echo", "$HOME;", "*" }));
        Has("! There is no program 'echo 1' on the PATH. No shell is used", await board.ReadOnceAsync("exec", "command", "echo 1"));
        Has("cannot be started: Permission denied.", await board.ReadOnceAsync("exec", "command", board.Files.Write("script", "echo 1")));
    }

    [Fact]
    public async Task A_failure_is_recorded_in_the_channels_of_the_last_success()
    {
        string file = board.Files.Write("out", """{"t":41,"rh":50}""");
        await using SensorReader reader = board.Open("exec", "command", new[] { "cat", file }, "units", Board.Table("rh", "%"), "channels", Board.Table("t", Board.Table("scale", 0.1, "unit", "°C")));
        Assert.Equal("t 4.1 °C, rh 50 %", await reader.NextAsync());

        File.Delete(file);
        Begins("t failed, rh failed ! It ended with status 1", await reader.NextAsync());
    }

    [Fact]
    public async Task A_command_that_hangs_is_ended_with_its_children_and_run_again()
    {
        FakeTimeProvider time = SteppingClock.Fake();
        string mark = board.Files["child"];
        SensorSource source = Board.Source("exec", "command", new[] { "sh", "-c", $"[ -e {mark} ] && echo 1 && exit; sleep 1000 & echo $! >{mark}.new; mv {mark}.new {mark}; wait" });
        await using var reader = new SensorReader(source, new SensorContext(board.Machine, new DeviceClock(time, () => true)));
        Task<string> first = reader.NextAsync();
        await Wait.UntilAsync(() => File.Exists(mark));

        time.Advance(source.Timeout);
        Begins("value failed ! It has not answered within 2m.", await first);
        await Wait.UntilAsync(async () => await reader.NextAsync() == "value 1");
        await Wait.UntilAsync(async () => (await Child.RunAsync("cat", $"/proc/{File.ReadAllText(mark).Trim()}/cmdline")).Output.Length == 0);
    }

    public void Dispose() => board.Dispose();
}
