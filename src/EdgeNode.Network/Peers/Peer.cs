using System.Diagnostics;
using System.Net.Sockets;
using EdgeNode.Chain;

namespace EdgeNode.Network.Peers;

/// <summary>
/// A full node that is asked one thing at a time. Nothing that it returns has been verified. A request fails with an
/// <see cref="IOException"/>, or with an <see cref="InvalidDataException"/> when the node is to blame, and either closes the peer.
/// </summary>
internal abstract class Peer(string address, PeerTimeouts timeouts) : IDisposable
{
    public const int MaxHeadersPerRequest = 200;

    private readonly CancellationTokenSource closing = new();
    private readonly SemaphoreSlim turn = new(1);
    private Exception? failure;
    private long askedAt;

    public string Address { get; } = address;

    /// <summary>What it claims.</summary>
    public uint Height { get; protected set; }

    /// <summary>Whether it says that it keeps all blocks. Older nodes keep them and do not say so.</summary>
    public bool IsArchival { get; protected set; }

    /// <summary>Whether it announces blocks and consensus messages unasked, as NeoGo does.</summary>
    public bool Announces { get; protected set; }

    public bool IsReady { get; private set; }

    public bool IsOverdue => Volatile.Read(ref askedAt) is not 0 and var since && Stopwatch.GetElapsedTime(since) > timeouts.Overdue;

    /// <summary>Why it was closed; null while it is open.</summary>
    public Exception? Failure => Volatile.Read(ref failure);

    protected CancellationToken Closing => closing.Token;

    public static IOException TimedOut() => new("It did not answer in time.");

    /// <summary>Connects in the background. <see cref="IsReady"/> or <see cref="Failure"/> tells how that went.</summary>
    public void Open() => _ = Task.Run(() => AskAsync(async () =>
    {
        await ConnectAsync();
        IsReady = true;
        return true;
    }));

    /// <summary>Refreshes <see cref="Height"/>.</summary>
    public abstract Task<uint> PingAsync();

    /// <summary>Consecutive headers: at least the first, and at most <paramref name="count"/>.</summary>
    public abstract Task<Header[]> HeadersAsync(uint first, int count);

    /// <summary>The block as it is on the wire.</summary>
    public abstract Task<byte[]> BlockAsync(uint index);

    /// <summary>Null when it knows no such block.</summary>
    public abstract Task<Header?> HeaderAsync(Hash256 hash);

    /// <summary>Completes when the node has read the transaction. The result is its reason for refusing, if it gives one.</summary>
    public abstract Task<string?> SendAsync(Transaction transaction);

    /// <summary>Only the first reason is kept.</summary>
    public void Close(Exception reason)
    {
        if (Interlocked.CompareExchange(ref failure, reason, null) is null)
        {
            _ = closing.CancelAsync();
        }
    }

    public void Dispose() => Close(new IOException("The link was closed."));

    protected static bool IsExpected(Exception error) =>
        error is IOException or SocketException or InvalidDataException or OperationCanceledException or ObjectDisposedException or HttpRequestException;

    protected abstract Task ConnectAsync();

    /// <summary>No caller can cancel a request, because its late answer would be taken for that of the next.</summary>
    protected async Task<T> AskAsync<T>(Func<Task<T>> ask)
    {
        await turn.WaitAsync();
        try
        {
            Closing.ThrowIfCancellationRequested();
            Volatile.Write(ref askedAt, Stopwatch.GetTimestamp());
            return await ask().WaitAsync(timeouts.Timeout, Closing);
        }
        catch (Exception error) when (error is TimeoutException || IsExpected(error))
        {
            Close(error is TimeoutException ? TimedOut() : error);
            throw Failure is InvalidDataException ? new InvalidDataException(Failure.Message, error) : new IOException(Failure!.Message, error);
        }
        finally
        {
            Volatile.Write(ref askedAt, 0);
            turn.Release();
        }
    }
}
