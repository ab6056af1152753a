using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;

namespace EdgeNode.DevNet;

/// <summary>
/// How the other commands reach the running network: a line each way, on a loopback port. The port and a password are in
/// <c>DIR/control</c>, which only its owner can read. A Unix socket would limit the length of the folder's path.
/// </summary>
internal sealed class Control : IDisposable
{
    private const string FileName = "control";

    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly string password = RandomNumberGenerator.GetHexString(32);
    private readonly string path;

    public Control(string folder, Func<string[], Task<string>> answer)
    {
        listener.Start();
        path = Path.Combine(folder, FileName);
        AtomicFile.Write(path, $"{listener.LocalEndpoint} {password}", isPrivate: true);
        _ = ServeAsync(answer);
    }

    public static async Task<string> AskAsync(string folder, string request, CancellationToken stop)
    {
        using var client = new TcpClient();
        string? reply;
        try
        {
            string[] endpointAndPassword = File.ReadAllText(Path.Combine(folder, FileName)).Trim().Split(' ');
            await client.ConnectAsync(IPEndPoint.Parse(endpointAndPassword[0]), stop);
            await new StreamWriter(client.GetStream()) { AutoFlush = true }.WriteLineAsync($"{endpointAndPassword[^1]} {request}");
            reply = await new StreamReader(client.GetStream()).ReadLineAsync(stop).AsTask().WaitAsync(Producer.Timeout, stop);
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            reply = null;
        }

        return reply is ['+', .. var answer]
            ? answer
            : throw new IOException(reply is ['-', .. var cause] ? cause : $"No network is running in {folder}. Start it: edgenode-devnet run --dir {folder}");
    }

    public void Dispose()
    {
        listener.Dispose();
        File.Delete(path);
    }

    private async Task ServeAsync(Func<string[], Task<string>> answer)
    {
        while (true)
        {
            _ = ReplyAsync(await listener.AcceptTcpClientAsync(), answer);
        }
    }

    private async Task ReplyAsync(TcpClient client, Func<string[], Task<string>> answer)
    {
        using (client)
        {
            string[] words = (await new StreamReader(client.GetStream()).ReadLineAsync().WaitAsync(Producer.Timeout) ?? "").Split(' ');
            string reply;
            try
            {
                reply = words[0] == password ? "+" + await answer(words[1..]) : "";
            }
            catch (Exception error) when (error is IOException or FormatException)
            {
                reply = "-" + error.Message;
            }

            await new StreamWriter(client.GetStream()) { AutoFlush = true }.WriteLineAsync(reply);
        }
    }
}
