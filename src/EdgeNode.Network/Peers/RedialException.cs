namespace EdgeNode.Network.Peers;

/// <summary>A link has ended for a cause that a new link may not meet: a node that is full resets it, for one.</summary>
internal sealed class RedialException(string message) : IOException(message);
