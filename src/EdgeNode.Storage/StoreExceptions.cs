namespace EdgeNode.Storage;

/// <summary>Stored bytes are not what was written. They are left where they are and never served.</summary>
internal sealed class DamageException(string message, Exception? cause = null) : IOException(message, cause);

/// <summary>A file has a version that this one does not know. It is left untouched.</summary>
internal sealed class NewerFormatException(string path)
    : FormatException($"{path} was written by a newer EdgeNode and has been left untouched. Upgrade EdgeNode to open it.");
