namespace EdgeNode.Core;

/// <summary>
/// A request that the user must change. The exit status is 2, as it is for a <see cref="FormatException"/>, which stands only for
/// a text or a file that does not parse.
/// </summary>
internal abstract class UserException(string message) : Exception(message);

/// <summary>An argument is missing, out of range, or in conflict with another.</summary>
internal sealed class UsageException(string message) : UserException(message);

/// <summary>The request is well formed, and the node does not have what it asks for: a key, a network, a stream, an anchor.</summary>
internal sealed class NotAvailableException(string message) : UserException(message);

/// <summary>A file has a version that this one does not know. It is left untouched.</summary>
internal sealed class NewerFormatException(string path)
    : UserException($"{path} was written by a newer EdgeNode and has been left untouched. Upgrade EdgeNode to open it.");
