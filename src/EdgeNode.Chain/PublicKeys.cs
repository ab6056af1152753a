using System.Collections.Concurrent;
using System.Security.Cryptography;

namespace EdgeNode.Chain;

/// <summary>Checks P-256 signatures. Importing a key costs more than a check, so the latest keys are kept. Thread-safe.</summary>
internal static class PublicKeys
{
    public const int Size = 33;
    public const int SignatureSize = 64;
    public const int MaxCachedKeys = 512;

    private static readonly ConcurrentDictionary<Hash256, CachedKey> Cache = new();
    private static readonly Queue<Hash256> OldestFirst = new();

    public static int CachedCount => Cache.Count;

    public static byte[] Read(ref WireReader reader)
    {
        ReadOnlySpan<byte> key = reader.ReadBytes(Size);
        return IsValid(key) ? key.ToArray() : throw reader.Error("A public key is not a compressed point of P-256");
    }

    public static bool IsValid(ReadOnlySpan<byte> key) => P256.Decode(key) is not null;

    /// <summary>Whether a key signed a message with this SHA-256.</summary>
    /// <exception cref="FormatException">The key is not a point of the curve, or the signature has not 64 bytes.</exception>
    public static bool Verify(ReadOnlySpan<byte> key, in Hash256 digest, ReadOnlySpan<byte> signature)
    {
        if (signature.Length != SignatureSize)
        {
            throw new FormatException($"a signature has {signature.Length} bytes, not {SignatureSize}");
        }

        Hash256 name = Hash256.Of(key);
        while (true)
        {
            CachedKey cached = Cache.GetValueOrDefault(name) ?? Import(name, key);
            lock (cached)
            {
                if (cached.Key is { } imported)
                {
                    return imported.VerifyHash(digest.AsSpan(), signature);
                }
            }
        }
    }

    private static CachedKey Import(Hash256 name, ReadOnlySpan<byte> key)
    {
        ECParameters point = P256.Decode(key) ?? throw new FormatException("a public key is not a point of P-256");
        var fresh = new CachedKey { Key = ECDsa.Create(point) };
        lock (OldestFirst)
        {
            CachedKey cached = Cache.GetOrAdd(name, fresh);
            if (cached != fresh)
            {
                fresh.Release();
                return cached;
            }

            OldestFirst.Enqueue(name);
            if (OldestFirst.Count > MaxCachedKeys && Cache.TryRemove(OldestFirst.Dequeue(), out CachedKey? oldest))
            {
                oldest.Release();
            }

            return fresh;
        }
    }

    // The collector does not see OpenSSL's memory, so an evicted key is freed at once, under the lock that its users hold.
    private sealed class CachedKey
    {
        public ECDsa? Key { get; set; }

        public void Release()
        {
            lock (this)
            {
                Key?.Dispose();
                Key = null;
            }
        }
    }
}
