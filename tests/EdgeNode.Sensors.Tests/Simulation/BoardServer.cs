using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net.Sockets;

namespace EdgeNode.Sensors.Tests.Simulation;

/// <summary>Gives a board's chips and lines to a real <c>edgenode</c>, whose system calls <c>devices.c</c> sends here.</summary>
internal sealed class BoardServer : IDisposable
{
    private static readonly Lazy<Task<string>> Library = new(CompileAsync);

    private readonly Board board;
    private readonly Socket listener = new(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);
    private readonly ConcurrentDictionary<int, bool> isLow = [];
    private readonly ConcurrentDictionary<int, Stream> watchers = [];

    private BoardServer(Board board)
    {
        this.board = board;
        listener.Bind(new UnixDomainSocketEndPoint(board.Files["socket"]));
        listener.Listen();
        _ = AcceptAsync();
    }

    /// <param name="board">The board.</param>
    /// <param name="gpiod">The one file name of libgpiod that can be loaded. Empty files hide those that this machine has.</param>
    public static async Task<BoardServer> StartAsync(Board board, string gpiod = "libgpiod.so.3")
    {
        // The runtime asks the loader for "libc.so" before it settles for the real one.
        foreach (string name in new[] { "libc.so", "libgpiod.so.2", "libgpiod.so.3" })
        {
            string file = board.Files.Write($"lib/{name}", "");
            if (name == "libc.so" || name == gpiod)
            {
                File.Copy(await Library.Value, file, overwrite: true);
            }
        }

        return new BoardServer(board);
    }

    public Child Start(Device device, params string[] arguments) => new(new ProcessStartInfo(device.Binary, [.. arguments, "--data", device.Data])
    {
        Environment = { ["BOARD_SOCKET"] = board.Files["socket"], ["LD_LIBRARY_PATH"] = board.Files["lib"], ["LD_PRELOAD"] = board.Files["lib/libc.so"] },
    });

    public async Task<Testing.Outcome> ProbeAsync(Device device, params string[] arguments)
    {
        using Child child = Start(device, ["probe", "--sys-root", board.Files.Path, .. arguments]);
        return await child.FinishAsync();
    }

    public void Set(int pin, bool high)
    {
        isLow[pin] = !high;
        watchers[pin].WriteByte((byte)(high ? 1 : 2));
    }

    /// <summary>Makes the next read of a line's edges fail.</summary>
    public void Interrupt(int pin) => watchers[pin].WriteByte(0);

    public void Dispose() => listener.Dispose();

    private static async Task<string> CompileAsync()
    {
        string library = Path.Combine(AppContext.BaseDirectory, "devices.so");
        (await Child.RunAsync("clang", "-shared", "-fPIC", "-w", "-o", library, Path.Combine(Repository.Root, "tests/EdgeNode.Sensors.Tests/Simulation/devices.c"))).Expect();
        return library;
    }

    private async Task AcceptAsync()
    {
        while (true)
        {
            var stream = new NetworkStream(await listener.AcceptAsync(), ownsSocket: true);
            _ = Task.Factory.StartNew(() => Serve(stream), TaskCreationOptions.LongRunning);
        }
    }

    private void Serve(NetworkStream stream)
    {
        using (stream)
        {
            for (byte[] request = new byte[4]; stream.ReadAtLeast(request, 4, throwOnEndOfStream: false) == 4;)
            {
                byte[] sent = new byte[request[2]];
                stream.ReadExactly(sent);
                if (request[0] == 'E')
                {
                    watchers[request[1]] = stream;
                }

                stream.Write(Answer((char)request[0], request[1], sent, new byte[request[3]]));
            }
        }
    }

    private byte[] Answer(char kind, int address, byte[] sent, byte[] answer)
    {
        try
        {
            switch (kind)
            {
                case 'I' when sent.Length > 0:
                    board.At(address).Write(sent);
                    break;
                case 'I':
                    board.At(address).Read(answer);
                    break;
                case 'S' when answer.Length == 0:
                    board.Spi.Write(sent);
                    break;
                case 'S':
                    board.Spi.TransferFullDuplex(sent, answer);
                    break;
                case 'L':
                    answer[0] = (byte)(isLow.GetValueOrDefault(address) ? 0 : 1);
                    break;
            }

            return [1, .. answer];
        }
        catch (IOException)
        {
            return [0];
        }
    }
}
