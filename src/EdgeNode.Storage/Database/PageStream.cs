namespace EdgeNode.Storage.Database;

/// <summary>Shows a <see cref="PageFile"/> to LiteDB, which reads and writes whole pages only.</summary>
internal sealed class PageStream(PageFile pages) : Stream
{
    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => true;

    public override long Length => (long)pages.PageCount * PageFile.PageBytes;

    public override long Position { get; set; }

    /// <summary>LiteDB caches each until its next checkpoint.</summary>
    public int PagesRead { get; set; }

    public override int Read(byte[] buffer, int offset, int count)
    {
        PagesRead++;
        pages.Read(NextPage(count), buffer.AsSpan(offset, count));
        return count;
    }

    public override void Write(byte[] buffer, int offset, int count) => pages.Write(NextPage(count), buffer.AsSpan(offset, count));

    public override void Flush()
    {
        // Durability is PageFile.Commit's.
    }

    public override long Seek(long offset, SeekOrigin origin) =>
        Position = origin == SeekOrigin.Begin ? offset : throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    private uint NextPage(int count)
    {
        if (count != PageFile.PageBytes || Position % PageFile.PageBytes != 0)
        {
            throw new NotSupportedException($"LiteDB asked for {count} bytes at {Position}, which is not one page.");
        }

        Position += count;
        return (uint)((Position / PageFile.PageBytes) - 1);
    }
}
