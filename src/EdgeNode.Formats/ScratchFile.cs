namespace EdgeNode.Formats;

/// <summary>A temporary file that only its owner can read and that does not outlive the process.</summary>
internal static class ScratchFile
{
    public static FileStream Create()
    {
        string path = Path.GetTempFileName();
        var file = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete, bufferSize: 1 << 16);
        File.Delete(path);
        return file;
    }
}
