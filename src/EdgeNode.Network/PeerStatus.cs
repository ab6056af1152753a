namespace EdgeNode.Network;

/// <summary>A peer that has been dialled. The height is its own claim, and is there only while it is connected.</summary>
internal sealed record PeerStatus(string Address, bool IsConnected, uint? Height, string? Problem);
