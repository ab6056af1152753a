namespace EdgeNode.Storage;

/// <summary>Stored bytes are not what was written. They are left where they are and never served.</summary>
internal sealed class DamageException(string message, Exception? cause = null) : IOException(message, cause);
