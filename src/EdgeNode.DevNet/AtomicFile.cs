namespace EdgeNode.DevNet;

/// <summary>Replaces a file in one step, so that no reader sees half of it.</summary>
internal static class AtomicFile
{
    /// <summary>Writes a text and a line end. Only its owner can read a private file.</summary>
    public static void Write(string path, string text, bool isPrivate)
    {
        var options = new FileStreamOptions { Mode = FileMode.Create, Access = FileAccess.Write };
        if (isPrivate && !OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        using (var file = new StreamWriter(path + ".new", options))
        {
            file.Write(text + "\n");
        }

        File.Move(path + ".new", path, overwrite: true);
    }
}
