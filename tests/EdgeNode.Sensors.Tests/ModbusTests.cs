using System.Net;
using System.Net.Sockets;
using EdgeNode.Core;
using EdgeNode.Sensors.Modbus;

namespace EdgeNode.Sensors.Tests;

public sealed class ModbusTests : IDisposable
{
    private const string Request = "01040000000271CB";
    private const string Reply = "010404436633335AFA";

    private readonly Board board = new();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task The_binary_records_pymodbus_and_failed_reads_while_that_is_away(bool isSerial)
    {
        using Child? pair = isSerial ? Child.Start(Prerequisite.Program("socat"), $"pty,rawer,link={board.Files["near"]}", $"pty,rawer,link={board.Files["far"]}") : null;
        await Wait.UntilAsync(() => !isSerial || File.Exists(board.Files["far"]));
        string place = isSerial ? board.Files["far"] : $"{Loopback.FreePort()}";
        string source = $"[[source]]\ntype = 'modbus'\naddress = '{(isSerial ? board.Files["near"] : $"tcp://127.0.0.1:{place}")}'\nevery = '500ms'\ntimeout = '1s'\n";
        using Device device = await Device.CreateAsync($$"""
            [store]
            sync_every = '10ms'
            {{source}}stream = 'one'
            preset = 'sdm120'
            {{source}}stream = 'three'
            preset = 'sdm630'
            unit = 2
            {{source}}stream = 'own'
            registers.cold = { address = 100, type = 'int16', scale = 0.1, unit = '°C' }
            registers.count = { address = 101, type = 'uint32', word_order = 'low-first' }
            registers.absent = { address = 200, type = 'uint16' }
            """);
        Dictionary<string, string> expected = new()
        {
            ["one"] = "230.2,4.35,-998.1,0.997,49.98,12345.67,0.25,12345.92",
            ["three"] = "230.1,231.2,229.3,1.1,2.2,3.3,250,500,750,0.91,0.92,0.93,1500,49.98,12345.67,0.25,12345.92",
            ["own"] = "-4.5,305419896,",
        };
        async Task<string[]> RowsAsync(string stream) =>
            [.. (await device.RunAsync("export", "--stream", stream)).Output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Skip(1).Select(row => row.Split(',', 2)[1])];
        static bool IsFailed(string row) => !row.Any(char.IsAsciiDigit);

        await device.StartNodeAsync();
        for (int round = 0; round < 2; round++)
        {
            await Wait.UntilAsync(async () => await RowsAsync("one") is [.., var last] && IsFailed(last));
            using Child server = ModbusServer.Start(place);
            foreach ((string stream, string values) in expected)
            {
                await Wait.UntilAsync(async () => await RowsAsync(stream) is [.., var last] && !IsFailed(last));
                Assert.All((await RowsAsync(stream)).Where(row => !IsFailed(row)), row => Begins(values, row));
            }
        }
    }

    [Theory]
    [InlineData(Reply, "voltage 230.2 V")]
    [InlineData(Reply + "00", "voltage 230.2 V")]
    [InlineData("010404436633340000", "voltage failed ! Its reply fails its CRC.")]
    [InlineData("0204044366333369FA", "voltage failed ! A reply came that belongs to another request.")]
    [InlineData("010304436633335B4D", "voltage failed ! A reply came that belongs to another request.")]
    [InlineData("0104024366082A", "voltage failed ! A reply came that belongs to another request.")]
    [InlineData("018402C2C1", "voltage failed ! It answers the request for voltage with exception 2, illegal data address.")]
    public async Task Only_a_whole_reply_to_this_request_gives_a_value(string reply, string expected)
    {
        using var line = new PseudoTerminal(board.Files["dev/ttyUSB0"]);
        await using SensorReader reader = OpenVoltage(line.Link, "2m");
        Task<string> reading = reader.NextAsync();
        Assert.Equal(Request, Convert.ToHexString(await line.ReadAsync(8)));
        Array.ForEach([.. Convert.FromHexString(reply).Chunk(2)], line.Write);
        Begins(expected, await reading);
    }

    [Fact]
    public async Task A_late_reply_on_a_serial_line_is_not_taken_for_the_next_one()
    {
        using var line = new PseudoTerminal(board.Files["dev/ttyUSB0"]);
        Begins("voltage failed ! It has not", await ReadVoltageAsync(line.Link, "2s"));
        await line.ReadAsync(8);

        Task<string> reading = ReadVoltageAsync(line.Link, "2m");
        await line.ReadAsync(8);
        line.Write(Convert.FromHexString("01040443000000EE00"));

        // Longer than the pause that follows any reply.
        await Task.Delay(300, TestContext.Current.CancellationToken);
        line.Write(Convert.FromHexString(Reply));
        Begins("voltage failed ! A reply came that belongs to another request.", await reading);
    }

    [Theory]
    [InlineData(0, "0000000701040443663333", "voltage 230.2 V")]
    [InlineData(1, "0000000701040443663333", "voltage failed ! A reply came that belongs to another request.")]
    [InlineData(0, "0000FFFF01040443663333", "voltage failed ! A reply came that belongs to another request.")]
    [InlineData(0, "00000000", "voltage failed ! A reply came that belongs to another request.")]
    [InlineData(0, "000000070104", "voltage failed ! It closed the connection.")]
    [InlineData(0, "0000000301840B", "voltage failed ! It answers the request for voltage with exception 11: the gateway cannot reach unit 1.")]
    public async Task Over_TCP_a_reply_must_have_its_requests_transaction(int earlierBy, string rest, string expected)
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        Task<string> reading = ReadVoltageAsync($"tcp://{listener.LocalEndpoint}", "2m");
        using (var client = new NetworkStream(await listener.AcceptSocketAsync(TestContext.Current.CancellationToken), ownsSocket: true))
        {
            byte[] request = new byte[12];
            await client.ReadExactlyAsync(request, TestContext.Current.CancellationToken);
            Assert.Equal("00000006010400000002", Convert.ToHexString(request[2..]));
            client.Write([request[0], (byte)(request[1] - earlierBy), .. Convert.FromHexString(rest)]);
        }

        Begins(expected, await reading);
    }

    [Theory]
    [InlineData("float32", false, "43663333", "230.2")]
    [InlineData("float32", true, "33334366", "230.2")]
    [InlineData("float32", false, "3727C5AC", "0.00001")]
    [InlineData("float32", false, "501502F9", "10000000000")]
    [InlineData("float32", false, "7FC00000", "failed")]
    [InlineData("float32", false, "FF800000", "failed")]
    [InlineData("float64", false, "3FB999999999999A", "0.1")]
    [InlineData("uint16", false, "FFFE", "65534")]
    [InlineData("int32", false, "FFFFFFFE", "-2")]
    [InlineData("int64", true, "FFFEFFFFFFFFFFFF", "-2")]
    [InlineData("uint64", false, "FFFFFFFFFFFFFFFF", "18446744073709551615")]
    public void A_register_is_read_exactly(string type, bool isLowWordFirst, string bytes, string expected)
    {
        var sample = new Sample(CancellationToken.None);
        new Register(new Channel("x"), Register.ReadInput, 0, type, isLowWordFirst).AddTo(sample, Convert.FromHexString(bytes));
        Assert.Equal($"x {expected}", new Reading("s", 0, default, sample.Fields).Show());
    }

    [Theory]
    [InlineData("'address' must be like", "address", "meter:502", "preset", "sdm120")]
    [InlineData("'preset' or 'registers' is required", "address", "tcp://meter")]
    [InlineData("'unit' must be a whole number from 1 to 247", "address", "/dev/x", "preset", "sdm120", "unit", 0)]
    [InlineData("'baud' must be one of: 1200, 2400", "address", "/dev/x", "preset", "sdm120", "baud", 9601)]
    [InlineData("'baud' is not a known key", "address", "tcp://meter", "preset", "sdm120", "baud", 9600)]
    public void A_wrong_key_is_named(string expected, params object[] keys) => Begins(expected, Assert.Throws<FormatException>(() => Board.Source("modbus", keys)).Message);

    public void Dispose() => board.Dispose();

    private SensorReader OpenVoltage(string address, string timeout) =>
        board.Open("modbus", "address", address, "timeout", timeout, "registers", Board.Table("voltage", Board.Table("address", 0, "table", "input", "type", "float32", "unit", "V")));

    private async Task<string> ReadVoltageAsync(string address, string timeout)
    {
        await using SensorReader reader = OpenVoltage(address, timeout);
        return await reader.NextAsync();
    }
}
