namespace EdgeNode.Network.Peers;

/// <summary>How long peers are given.</summary>
/// <param name="Overdue">After this, another peer is asked as well, and the late one is passed over until it answers.</param>
/// <param name="Timeout">After this, the late one is dropped.</param>
/// <param name="Linger">Links that have not been used for this long are closed, so that waiting costs no data.</param>
internal sealed record PeerTimeouts(TimeSpan Overdue, TimeSpan Timeout, TimeSpan Linger)
{
    public static PeerTimeouts Default { get; } = new(TimeSpan.FromSeconds(2), TimeSpan.FromSeconds(30), TimeSpan.FromSeconds(15));
}
