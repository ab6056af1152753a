namespace EdgeNode.Network.Messages;

/// <summary>The messages that a light node sends or reads. Any other is skipped.</summary>
internal enum Command : byte
{
    Version = 0x00,
    Verack = 0x01,
    GetAddr = 0x10,
    Addr = 0x11,
    Ping = 0x18,
    Pong = 0x19,
    GetHeaders = 0x20,
    Headers = 0x21,
    Inv = 0x27,
    GetData = 0x28,
    GetBlockByIndex = 0x29,
    NotFound = 0x2A,
    Transaction = 0x2B,
    Block = 0x2C,
}
