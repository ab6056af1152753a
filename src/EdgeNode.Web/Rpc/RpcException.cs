using EdgeNode.Core;

namespace EdgeNode.Web.Rpc;

/// <summary>The codes of JSON-RPC 2.0, and those of Neo's own that a light node needs.</summary>
internal enum RpcCode
{
    ParseError = -32700,
    InternalError = -32603,
    InvalidParams = -32602,
    MethodNotFound = -32601,
    InvalidRequest = -32600,
    OverLimit = -32001,
    Unavailable = -32000,
    InvalidProof = -607,
    UnknownBlock = -101,
}

/// <summary>A call that fails with a code of its own. A <see cref="UserException"/> means invalid parameters.</summary>
internal sealed class RpcException(RpcCode code, string message) : Exception(message)
{
    public RpcCode Code => code;
}
